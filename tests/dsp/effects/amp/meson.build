suites += {'amp': {
  'sources': [files('amp_test.cpp', 'nam_reader_test.cpp', 'network_test.cpp', 'plain_capture.cpp'),
    effect_fixture],
  'dependencies': [dsp],
}}

effect_fixture = files('fixture.cpp')
suites += {'effects': {
  'sources': files('chain_test.cpp', 'formula_test.cpp', 'pedal_test.cpp', 'quality_test.cpp',
    'cabinet_test.cpp', 'dynamics_test.cpp', 'response_file_test.cpp', 'tone_test.cpp',
    'harmony_test.cpp', 'pitch_test.cpp') + effect_fixture,
  'dependencies': [dsp],
}}
subdir('amp')

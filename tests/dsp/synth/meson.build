suites += {'synth': {'dependencies': dsp, 'sources': files('sound_test.cpp', 'playing_test.cpp',
  'control_test.cpp')}}

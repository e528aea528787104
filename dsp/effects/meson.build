dsp_sources += files(
  'chain.cpp',
  'pedal.cpp',
  'registry.cpp',
  'stereo_delay.cpp',
)
subdir('pedals')
subdir('amp')
subdir('cabinet')
subdir('shift')

dsp_sources += files('chain.cpp', 'delay.cpp', 'distortion.cpp', 'echo.cpp', 'effect.cpp',
  'pedal.cpp', 'reverb.cpp', 'stereo_delay.cpp')
dsp_sources += files('../kernels/delay.cpp', '../kernels/effect_cases.cpp', '../kernels/pedal.cpp',
  '../kernels/reverb.cpp', '../kernels/shaper.cpp')

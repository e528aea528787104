dsp_sources += files('balance.cpp', 'bitcrusher.cpp', 'chain.cpp', 'chorus.cpp', 'delay.cpp',
  'distortion.cpp', 'echo.cpp', 'effect.cpp', 'filter.cpp', 'flanger.cpp', 'pedal.cpp',
  'reverb.cpp', 'reverb_network.cpp', 'stereo_delay.cpp', 'swept_delay.cpp', 'vibrato.cpp',
  'wah.cpp')
dsp_sources += files('../kernels/delay.cpp', '../kernels/effect_cases.cpp', '../kernels/pedal.cpp',
  '../kernels/reverb.cpp', '../kernels/shaper.cpp', '../kernels/wah.cpp')
x86_kernels += ['delay', 'pedal', 'reverb', 'shaper', 'wah']
aarch64_kernels += ['delay', 'pedal', 'reverb', 'shaper', 'wah']

dsp_sources += files('amplifier.cpp', 'filter.cpp', 'isa.cpp', 'oscillator.cpp', 'tile.cpp',
  'voice_cases.cpp', 'workbench.cpp')
x86_kernels += ['amplifier', 'filter', 'oscillator', 'tile']
aarch64_kernels += ['amplifier', 'filter', 'oscillator', 'tile']

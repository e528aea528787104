fftw = dependency('fftw3f')

# Each subfolder adds its C++ to dsp_sources, and the names of its assembly files, without folder or
# ending, to x86_kernels and aarch64_kernels.
dsp_sources = files('command.cpp', 'engine.cpp', 'engine_orders.cpp', 'master.cpp', 'queue.cpp',
  'send.cpp', 'taper.cpp')
dsp_sources += files('recorder.cpp')
dsp_dependencies = [midi, boost, fftw]
dsp_arguments = []
x86_kernels = []
aarch64_kernels = []

dsp_sources += files('pcm.cpp')
subdir('kernels')
subdir('synth')
subdir('effects')
subdir('tracker')
subdir('instruments')
subdir('asm')

dsp = declare_dependency(
  dependencies: dsp_dependencies,
  compile_args: dsp_arguments,
  link_with: static_library('dsp', dsp_sources,
    cpp_args: dsp_arguments, dependencies: dsp_dependencies))

fftw = dependency('fftw3f')

# Each subfolder adds to these.
dsp_sources = []
dsp_dependencies = [midi, boost, fftw]
dsp_arguments = []

subdir('core')
subdir('kernels')
subdir('asm')
subdir('instruments')
subdir('synth')
subdir('effects')
subdir('soundfont')
subdir('tracker')
subdir('looper')
subdir('engine')

dsp = declare_dependency(
  dependencies: dsp_dependencies,
  compile_args: dsp_arguments,
  link_with: static_library('dsp', dsp_sources,
    cpp_args: dsp_arguments, dependencies: dsp_dependencies))

project('sackbut', 'cpp',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0',
  default_options: ['cpp_std=c++20', 'buildtype=release', 'warning_level=3'])

cpp = meson.get_compiler('cpp')
cpu = host_machine.cpu_family()

# The two maths flags let loops with min, max and sqrt vectorise. Neither changes a result, and NaN
# keeps its meaning, which -ffast-math would take away.
add_project_arguments('-fno-math-errno', '-fno-trapping-math', '-Wshadow', '-Wno-psabi',
  '-Wno-missing-field-initializers', language: 'cpp')

root = include_directories('.')
threads = dependency('threads')
boost = dependency('boost', include_type: 'system')

# For the code around the engine, which compiles in about half the time of -O3.
control_level = get_option('control_optimization')
control_options = get_option('optimization') == '0' ? [] : ['optimization=' + control_level]

subdir('midi')
subdir('dsp')
subdir('config')
subdir('osc')
subdir('daemon')

program = executable('sackbut', 'daemon/main.cpp', dependencies: daemon,
  override_options: control_options, install: true)
subdir('systemd')

if get_option('tests')
  subdir('tests')
endif

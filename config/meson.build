yaml = dependency('yaml-cpp', include_type: 'system')

configure_file(output: 'version.h',
  configuration: {'SACKBUT_VERSION': '"' + meson.project_version() + '"'})

config_sources = []
subdir('tree')
subdir('storage')
subdir('tasks')
subdir('control')
subdir('learn')
subdir('library')
subdir('song')
subdir('looper')
subdir('setlist')
subdir('app')

config = declare_dependency(
  dependencies: [dsp, yaml, threads],
  link_with: static_library('config', config_sources,
    dependencies: [dsp, yaml, threads], override_options: control_options))

foreach kind : ['analog', 'band', 'instruments', 'pedalboards', 'tracker']
  install_subdir('presets' / kind, strip_directory: true,
    install_dir: get_option('datadir') / 'sackbut/presets')
endforeach
# The program finds the factory presets beside itself when it runs from the build folder.
run_command('ln', '-sfn', meson.current_source_dir() / 'presets',
  meson.project_build_root() / 'presets', check: true)

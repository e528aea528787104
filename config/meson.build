yaml = dependency('yaml-cpp', include_type: 'system')

configure_file(output: 'version.h',
  configuration: {'SACKBUT_VERSION': '"' + meson.project_version() + '"'})

config_sources = files('dispatch.cpp', 'pattern.cpp', 'tree.cpp', 'value.cpp')
config_sources += files('effects_section.cpp', 'kernels.cpp', 'learn_section.cpp', 'mailbox.cpp',
  'preset_section.cpp', 'rig.cpp', 'section.cpp', 'status.cpp', 'synth_section.cpp',
  'tracker_section.cpp', 'worker.cpp')
config_sources += files('binding.cpp', 'document.cpp', 'files.cpp', 'folders.cpp', 'preset.cpp',
  'preset_file.cpp', 'preset_library.cpp', 'settings.cpp', 'state.cpp')
config_sources += files('score_file.cpp', 'song_addresses.cpp', 'song_exporter.cpp',
  'song_file.cpp', 'song_keeper.cpp', 'song_library.cpp', 'song_score.cpp', 'song_section.cpp')

config = declare_dependency(
  dependencies: [dsp, yaml, threads],
  link_with: static_library('config', config_sources,
    dependencies: [dsp, yaml, threads], override_options: control_options))

install_subdir('presets', install_dir: get_option('datadir') / 'sackbut')
# The program finds the factory presets beside itself when it runs from the build folder.
run_command('ln', '-sfn', meson.current_source_dir() / 'presets',
  meson.project_build_root() / 'presets', check: true)

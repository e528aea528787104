config_sources += files(
  'chain_build.cpp',
  'chain_section.cpp',
  'chain_words.cpp',
  'command_queue.cpp',
  'edit_log.cpp',
  'engine_controller.cpp',
  'kernels.cpp',
  'section.cpp',
  'sound_font_loader.cpp',
  'status.cpp',
  'synth_section.cpp',
  'tracker_section.cpp',
)

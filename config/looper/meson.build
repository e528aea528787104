config_sources += files(
  'loop_autosave.cpp',
  'loop_files.cpp',
  'loop_library.cpp',
  'loop_store.cpp',
  'looper_addresses.cpp',
  'looper_section.cpp',
  'looper_sync.cpp',
)

config_sources += files(
  'background.cpp',
  'folder_listing.cpp',
  'preloader.cpp',
)

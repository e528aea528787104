web_files = files('index.html')

# What osc/downloads.h needs.
download_sources = files('../downloads.cpp')
download_sources += custom_target(output: 'files.inc', input: web_files,
  command: [find_program('../../scripts/embed'), '@OUTPUT@', '@INPUT@'])
download_dependencies = [config, dependency('zlib', include_type: 'system')]

downloads = declare_dependency(
  dependencies: download_dependencies,
  link_with: static_library('downloads', download_sources,
    dependencies: download_dependencies, override_options: control_options))

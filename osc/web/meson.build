web_files = files(
  'index.html', 'icon.svg', 'controls.css', 'frame.css', 'keys.css', 'views.css',
  'controls.js', 'dock.js', 'dom.js', 'graphs.js', 'icons.js', 'keyboard.js', 'knob.js',
  'learn.js', 'link.js', 'main.js', 'meter.js', 'notes.js', 'notices.js', 'osc.js', 'pedals.js',
  'presets.js', 'recorder.js', 'roll.js', 'scale.js', 'synth.js', 'system.js', 'tracker.js',
  'tree.js')

# What osc/downloads.h needs.
download_sources = files('../downloads.cpp', '../layout.cpp', '../layout_packing.cpp',
  '../layout_sheet.cpp', '../layout_tosc.cpp', '../layout_touchosc.cpp')
download_sources += custom_target(output: 'files.inc', input: web_files,
  command: [find_program('../../scripts/embed'), '@OUTPUT@', '@INPUT@'])
download_dependencies = [config, boost, dependency('zlib', include_type: 'system')]

downloads = declare_dependency(
  dependencies: download_dependencies,
  link_with: static_library('downloads', download_sources,
    dependencies: download_dependencies, override_options: control_options))

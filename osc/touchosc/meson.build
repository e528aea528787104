osc_sources += files(
  'groups.cpp',
  'layout.cpp',
  'looper.cpp',
  'mk1.cpp',
  'packing.cpp',
  'sheet.cpp',
  'stage.cpp',
  'strips.cpp',
  'tosc.cpp',
)

dsp_sources += files(
  'bands.cpp',
  'context.cpp',
  'correlogram.cpp',
  'front_end.cpp',
  'harmonics.cpp',
  'peaks.cpp',
  'period_finder.cpp',
  'spectrum.cpp',
)

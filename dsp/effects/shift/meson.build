dsp_sources += files(
  'grain_voice.cpp',
  'harmony.cpp',
  'note_follower.cpp',
  'period_detector.cpp',
  'pitch.cpp',
  'spectral_shifter.cpp',
  'spectrum.cpp',
  'steady_partials.cpp',
)

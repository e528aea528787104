dsp_sources += files(
  'input_history.cpp',
  'loop.cpp',
  'loop_audio.cpp',
  'loop_player.cpp',
  'loop_resampler.cpp',
  'looper.cpp',
  'takes.cpp',
)

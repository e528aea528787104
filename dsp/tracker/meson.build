dsp_sources += files(
  '../kernels/pitch.cpp',
  '../kernels/pitch_cases.cpp',
  'correlogram.cpp',
  'fast_method.cpp',
  'front_end.cpp',
  'note_stage.cpp',
  'peaks.cpp',
  'performer.cpp',
  'tracker.cpp')
x86_kernels += 'pitch'
aarch64_kernels += 'pitch'

dsp_sources += files(
  '../kernels/pitch.cpp',
  '../kernels/pitch_cases.cpp',
  'bands.cpp',
  'chooser.cpp',
  'context.cpp',
  'correlogram.cpp',
  'ear.cpp',
  'evidence.cpp',
  'fast_method.cpp',
  'front_end.cpp',
  'harmonic_method.cpp',
  'network.cpp',
  'note_finder.cpp',
  'note_stage.cpp',
  'peaks.cpp',
  'performer.cpp',
  'spectrum.cpp',
  'tracker.cpp')
x86_kernels += 'pitch'
aarch64_kernels += 'pitch'

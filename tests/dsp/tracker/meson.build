suites += {'tracker': {'dependencies': stage, 'sources': files('expression_test.cpp',
  'notes_test.cpp', 'transcribe_test.cpp')}}

# scripts/train-tracker builds this itself. Here it is only compiled and linted.
static_library('listen', meson.project_source_root() / 'scripts/tracker_training/listen.cpp',
  dependencies: dsp, override_options: quick)

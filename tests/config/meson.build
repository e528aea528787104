suites += {'song': {'sources': files('song_files_test.cpp', 'song_recorder_test.cpp'),
  'dependencies': stage}}
suites += {
  'config': {'sources': files('dispatch_test.cpp', 'preset_test.cpp', 'stored_test.cpp'),
    'dependencies': stage},
  'engine': {'sources': files('engine_test.cpp', 'property_test.cpp'),
    'dependencies': [stage, cpp.find_library('rapidcheck')]},
  'threads': {'sources': files('threads_test.cpp'), 'dependencies': stage},
}

suites += {'song': {'sources': files('song/song_files_test.cpp', 'song/song_recorder_test.cpp',
  'song/players_test.cpp'),
  'dependencies': live}}
suites += {'playing': {'sources': files('learn/bindings_test.cpp', 'song/tempo_test.cpp',
  'control/zones_test.cpp'), 'dependencies': live}}
suites += {'looper': {'sources': files('looper/looper_test.cpp', 'looper/loop_files_test.cpp'),
  'dependencies': live}}
suites += {
  'config': {'sources': files('tree/dispatch_test.cpp', 'library/preset_test.cpp', 'app/stored_test.cpp'),
    'dependencies': live},
  'engine': {'sources': files('control/engine_test.cpp', 'control/property_test.cpp',
    'control/rest_test.cpp'),
    'dependencies': [live, cpp.find_library('rapidcheck')]},
  'strips': {'sources': files('control/strips_test.cpp', 'control/file_parameter_test.cpp',
    'control/sound_font_test.cpp'), 'dependencies': live},
  'threads': {'sources': files('control/threads_test.cpp'), 'dependencies': live},
}

suites += {'song': {'sources': files('song_recorder_test.cpp'), 'dependencies': stage}}

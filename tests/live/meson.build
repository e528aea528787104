suites += {'main-job': {'sources': files('main_job_test.cpp'), 'dependencies': stage}}
suites += {'live-song': {'sources': files('song_test.cpp'), 'dependencies': stage}}

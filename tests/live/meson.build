suites += {'main-job': {'sources': files('main_job_test.cpp'), 'dependencies': stage}}

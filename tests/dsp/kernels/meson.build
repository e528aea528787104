suites += {'kernels': {'sources': files('voice_kernels_test.cpp'), 'dependencies': dsp}}

dsp_sources += files('filter_bank.cpp')

dsp_sources += files('isa.cpp', 'workbench.cpp')

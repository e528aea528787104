dsp_sources += files()

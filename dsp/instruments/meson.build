dsp_dependencies += cpp.find_library('stk', has_headers: 'stk/Stk.h')

dsp_sources += files('models.cpp')

dsp_dependencies += cpp.find_library('stk', has_headers: 'stk/Stk.h')

dsp_sources += files(
  'bank.cpp',
  'bars.cpp',
  'bowed.cpp',
  'brass.cpp',
  'calibration.cpp',
  'drummer.cpp',
  'filtered.cpp',
  'finish.cpp',
  'fm.cpp',
  'jets.cpp',
  'mesh.cpp',
  'model.cpp',
  'models.cpp',
  'reeds.cpp',
  'resampler.cpp',
  'shakers.cpp',
  'singers.cpp',
  'strings.cpp',
  'voice.cpp',
  'whistle.cpp',
)

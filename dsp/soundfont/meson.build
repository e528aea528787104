dsp_dependencies += dependency('dl')
dsp_sources += files(
  'fluid_api.cpp',
  'fluid_synth.cpp',
  'general_midi.cpp',
  'sound_font.cpp',
  'sound_font_instrument.cpp',
)

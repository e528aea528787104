midi_sources += files()

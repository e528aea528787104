midi_sources += files('song.cpp', 'take.cpp', 'track.cpp', 'track_player.cpp', 'transport.cpp')

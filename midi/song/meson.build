midi_sources += files('event_lines.cpp', 'song.cpp', 'take.cpp', 'track.cpp',
  'track_player.cpp', 'transport.cpp')

subdir('web')

osc_dependencies = [downloads, boost,
  dependency('avahi-client', include_type: 'system'),
  dependency('liblo', include_type: 'system'),
  dependency('nlohmann_json', include_type: 'system')]

osc_sources = files('endpoint.cpp', 'framing.cpp', 'packet.cpp')
osc_sources += files('exchange.cpp', 'feedback.cpp', 'held_notes.cpp', 'timetable.cpp')
osc_sources += files('client.cpp', 'listener.cpp', 'loop.cpp', 'server.cpp', 'socket.cpp',
  'tcp.cpp', 'udp.cpp')
osc_sources += files('announcer.cpp', 'http.cpp', 'origin.cpp', 'query.cpp', 'site.cpp')

osc = declare_dependency(
  dependencies: osc_dependencies,
  link_with: static_library('osc', osc_sources,
    dependencies: osc_dependencies, override_options: control_options))

daemon_dependencies = [osc,
  dependency('boost', modules: 'program_options', include_type: 'system'),
  dependency('nlohmann_json', include_type: 'system'),
  dependency('sndfile', include_type: 'system'),
  dependency('jack', include_type: 'system'),
  dependency('libsystemd', include_type: 'system'),
  dependency('spdlog', include_type: 'system')]

daemon_sources = files('audio_file.cpp', 'command_line.cpp', 'offline.cpp', 'sound_options.cpp',
  'terminal.cpp')
daemon_sources += files('frame_clock.cpp', 'jack_client.cpp', 'jack_cycle.cpp', 'jack_driver.cpp',
  'jack_ports.cpp', 'jack_wakeups.cpp', 'midi_bridge.cpp', 'wiring.cpp')
daemon_sources += files('checkup_machine.cpp', 'checkup_sound.cpp', 'doctor.cpp', 'remedies.cpp')
daemon_sources += files('log.cpp', 'run.cpp', 'run_settings.cpp', 'service.cpp')
daemon_sources += files('bench.cpp', 'bench_clock.cpp', 'bench_jobs.cpp')
daemon_sources += files('check.cpp', 'diff.cpp', 'fx.cpp', 'layout.cpp', 'params.cpp')
daemon_sources += files('render.cpp', 'score_render.cpp', 'skini_input.cpp', 'song_render.cpp')
daemon_sources += files('transcribe.cpp', 'transcription_plot.cpp')
daemon_sources += files('send.cpp')

daemon = declare_dependency(
  dependencies: daemon_dependencies,
  link_with: static_library('daemon', daemon_sources,
    dependencies: daemon_dependencies, override_options: control_options))

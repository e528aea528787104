# scripts/sanitize runs those that are apart again, by name.
suites += {'live-song': {'sources': files('song_test.cpp'), 'dependencies': live, 'apart': true}}
suites += {'live-looper': {'sources': files('looper_test.cpp'), 'dependencies': live,
  'apart': true}}
suites += {'live-tempo': {'sources': files('tempo_test.cpp'), 'dependencies': live}}
suites += {'main-job': {'sources': files('main_job_test.cpp'), 'dependencies': live,
  'on_pipewire': '*'}}
# A user's JACK servers share one database of pretty names, which any of them wipes as it ends.
suites += {'live-sound': {'sources': files('sound_test.cpp'), 'dependencies': live,
  'alone': '*PrettyNames*'}}
suites += {'live-recovery': {'sources': files('recovery_test.cpp'), 'dependencies': live,
  'alone': '*PrettyNames*', 'on_pipewire': '*OnAnyServer:*OnPipeWire'}}
suites += {'live-service': {'sources': files('parts_test.cpp', 'service_test.cpp'),
  'dependencies': [live, daemon]}}
suites += {'live-threads': {'sources': files('threads_test.cpp'), 'dependencies': [live, daemon],
  'apart': true}}
executable('careless-client', 'careless_client.cpp', dependencies: dependency('jack'),
  override_options: quick)
suites += {'live-files': {'sources': files('amp_test.cpp', 'sound_font_test.cpp',
  '../dsp/effects/amp/plain_capture.cpp'), 'dependencies': live}}
suites += {'gig': {'sources': files('gig_test.cpp'), 'dependencies': live}}

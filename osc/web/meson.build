web_files = files(
  'index.html', 'icon.svg',
  'controls.js', 'dock.js', 'dom.js', 'graphs.js', 'icons.js', 'keyboard.js', 'knob.js',
  'learn.js', 'link.js', 'main.js', 'meter.js', 'notes.js', 'notices.js', 'osc.js', 'presets.js',
  'recorder.js', 'roll.js', 'scale.js', 'slider.js', 'synth.js', 'system.js', 'tracker.js',
  'sound_check.js', 'soundfont.js', 'tree.js', 'tuner.js',
  'midi/bindings.js', 'midi/tempo.js', 'midi/zone.js', 'style/midi.css',
  'mixer/equaliser.js', 'mixer/files.js', 'mixer/mixer.js', 'mixer/pedals.js', 'mixer/readings.js',
  'mixer/strips.js', 'mixer/upload.js',
  'looper/loop.js', 'looper/looper.js', 'style/looper.css',
  'login/login.html', 'login/login.js',
  'stage/awake.js', 'stage/setlist.js', 'stage/stage.js', 'style/stage.css',
  'style/controls.css', 'style/frame.css', 'style/keys.css', 'style/mixer.css', 'style/views.css')

osc_sources += custom_target(output: 'files.inc', input: web_files,
  command: [find_program('../../scripts/embed'), '@OUTPUT@', '@INPUT@'])

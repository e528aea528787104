support = declare_dependency(
  dependencies: [dsp, gtest],
  link_with: static_library('support', 'measure.cpp', 'kernel_check.cpp', 'guard.cpp',
    dependencies: [dsp, gtest]))

# For tests of the application, the built program, and the daemon under a real JACK server.
live_dependencies = [support, config, dependency('sndfile'), dependency('liblo'), dependency('jack')]
live = declare_dependency(
  dependencies: live_dependencies,
  link_with: static_library('live', 'player.cpp', 'probe.cpp', 'process.cpp', 'sandbox.cpp',
    'live.cpp', 'sound_font_file.cpp', dependencies: live_dependencies,
    override_options: control_options))

# Preloaded into the daemon of every live test. A sanitizer has to be the first library, so not there.
if get_option('b_sanitize') == 'none'
  shared_module('callback_guard', 'callback_guard.cpp', 'guard.cpp', include_directories: root,
    dependencies: dependency('jack').partial_dependency(compile_args: true), override_options: quick)
endif

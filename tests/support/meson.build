support = declare_dependency(
  dependencies: [dsp, gtest],
  link_with: static_library('support', 'measure.cpp', 'guard.cpp', 'kernel_check.cpp',
    dependencies: [dsp, gtest]))

# For tests of the rig, the built program, and the daemon under a real JACK server.
stage_dependencies = [support, config, dependency('sndfile'), dependency('liblo'), dependency('jack')]
stage = declare_dependency(
  dependencies: stage_dependencies,
  link_with: static_library('stage', 'player.cpp', 'probe.cpp', 'process.cpp', 'sandbox.cpp',
    'stage.cpp', dependencies: stage_dependencies, override_options: quick))

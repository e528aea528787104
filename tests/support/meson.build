support = declare_dependency(
  dependencies: [dsp, gtest],
  link_with: static_library('support', 'measure.cpp', 'guard.cpp', 'kernel_check.cpp',
    dependencies: [dsp, gtest]))

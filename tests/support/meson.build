support = declare_dependency(
  dependencies: [dsp, gtest],
  link_with: static_library('support', 'measure.cpp', 'guard.cpp', dependencies: [dsp, gtest]))

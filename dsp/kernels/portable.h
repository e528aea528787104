#pragma once

#include "dsp/kernels/isa.h"

// As SACKBUT_KERNEL, for a kernel whose every version is the C one.
#define SACKBUT_PORTABLE_KERNEL(name, ...)                                             \
  extern "C" void sackbut_##name##_c(__VA_ARGS__) noexcept;                            \
  inline constexpr ::sackbut::dsp::Kernel<decltype(sackbut_##name##_c)> name {         \
    { sackbut_##name##_c, sackbut_##name##_c, sackbut_##name##_c, sackbut_##name##_c } \
  }

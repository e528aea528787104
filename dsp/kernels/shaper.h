#pragma once

#include <cstddef>
#include <cstdint>

#include "dsp/kernels/portable.h"

namespace sackbut::dsp {

// out = in, clipped at +-thresholds.
SACKBUT_PORTABLE_KERNEL(hard_clip, float* out, const float* in, const float* thresholds,
                        std::size_t frames);

// The mean of the curve x T / sqrt(T^2 + x^2) as x goes from `from` to `to`, where T is the
// threshold. A mean aliases far less than a point on the curve does. With R = sqrt(T^2 + x^2) it is
// T (from + to) / (R(from) + R(to)), which is well behaved even when the two are equal.
SACKBUT_PORTABLE_KERNEL(saturate, float* out, const float* from, const float* to,
                        const float* thresholds, std::size_t frames);

}  // namespace sackbut::dsp

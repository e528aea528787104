#include "dsp/kernels/shaper.h"

#include <cmath>

#include "dsp/kernels/approximations.h"

namespace sackbut::dsp {

void sackbut_hard_clip_c(float* __restrict out, const float* in, const float* thresholds,
                         std::size_t frames) noexcept {
  for (std::size_t frame = 0; frame < frames; ++frame) {
    out[frame] = within(in[frame], -thresholds[frame], thresholds[frame]);
  }
}

void sackbut_saturate_c(float* __restrict out, const float* from, const float* to,
                        const float* thresholds, std::size_t frames) noexcept {
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const float a = from[frame];
    const float b = to[frame];
    const float square = thresholds[frame] * thresholds[frame];
    out[frame] =
        thresholds[frame] * (a + b) / (std::sqrt(square + a * a) + std::sqrt(square + b * b));
  }
}

}  // namespace sackbut::dsp

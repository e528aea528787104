#include "dsp/kernels/pedal.h"

#include <cmath>

namespace sackbut::dsp {

void sackbut_admit_c(float* samples, std::uint32_t* heard, std::size_t frames) noexcept {
  std::uint32_t any = 0;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    samples[frame] = std::abs(samples[frame]) <= kLargestSample ? samples[frame] : 0;
    any |= std::abs(samples[frame]) > kInaudibleSample ? ~0U : 0;
  }
  *heard |= any & 1;
}

void sackbut_apply_gain_c(float* out, const float* in, const float* gains,
                          std::size_t frames) noexcept {
  for (std::size_t frame = 0; frame < frames; ++frame) out[frame] = gains[frame] * in[frame];
}

void sackbut_blend_c(float* __restrict dry, const float* wet, const float* dry_gains,
                     const float* wet_gains, std::uint32_t* heard, std::size_t frames) noexcept {
  std::uint32_t any = 0;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    any |= std::abs(wet[frame]) > kInaudibleSample ? ~0U : 0;
    dry[frame] = dry_gains[frame] * dry[frame] + wet_gains[frame] * wet[frame];
  }
  *heard |= any & 1;
}

}  // namespace sackbut::dsp

#include "dsp/kernels/pedal.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>

namespace sackbut::dsp {
namespace {

// Sizes of floats sort as their bits do, and GCC vectorises a running maximum only of integers.
std::int32_t size_bits(float x) { return std::bit_cast<std::int32_t>(std::abs(x)); }

}  // namespace

void sackbut_admit_c(float* samples, float* peak, std::size_t frames) noexcept {
  std::int32_t largest = size_bits(*peak);
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const auto bits = std::bit_cast<std::int32_t>(samples[frame]);
    const std::int32_t kept =
        bits & -static_cast<std::int32_t>((bits & INT32_MAX) <= size_bits(kLargestSample));
    samples[frame] = std::bit_cast<float>(kept);
    largest = std::max(largest, kept & INT32_MAX);
  }
  *peak = std::bit_cast<float>(largest);
}

void sackbut_apply_gain_c(float* out, const float* in, const float* gains,
                          std::size_t frames) noexcept {
  for (std::size_t frame = 0; frame < frames; ++frame) out[frame] = gains[frame] * in[frame];
}

void sackbut_blend_c(float* dry, const float* wet, const float* dry_gains, const float* wet_gains,
                     float* peak, std::size_t frames) noexcept {
  std::int32_t largest = size_bits(*peak);
  for (std::size_t frame = 0; frame < frames; ++frame) {
    largest = std::max(largest, size_bits(wet[frame]));
    dry[frame] = dry_gains[frame] * dry[frame] + wet_gains[frame] * wet[frame];
  }
  *peak = std::bit_cast<float>(largest);
}

}  // namespace sackbut::dsp

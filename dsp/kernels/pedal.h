#pragma once

#include <cstddef>

#include "dsp/kernels/portable.h"

// What every effect does on the way in and out. Like all the effects' kernels, these touch exactly
// `frames` frames, and take a setting that can move as an array with a value for each frame.
namespace sackbut::dsp {

// 120 dB over full scale. No effect can make an infinity out of less.
constexpr float kLargestSample = 1e6f;

// Zeroes NaN and whatever is larger than kLargestSample, and raises `peak` to the largest left.
SACKBUT_PORTABLE_KERNEL(admit, float* samples, float* peak, std::size_t frames);

// out = gains * in. They may be the same array.
SACKBUT_PORTABLE_KERNEL(apply_gain, float* out, const float* in, const float* gains,
                        std::size_t frames);

// dry = dry_gains * dry + wet_gains * wet, and raises `peak` to the largest of `wet`.
SACKBUT_PORTABLE_KERNEL(blend, float* dry, const float* wet, const float* dry_gains,
                        const float* wet_gains, float* peak, std::size_t frames);

}  // namespace sackbut::dsp

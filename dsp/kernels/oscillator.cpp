#include "dsp/kernels/oscillator.h"

#include <bit>
#include <cmath>

#include "dsp/kernels/approximations.h"
#include "dsp/kernels/hidden_constant.h"

// Steps and corners are smoothed over four samples with a cubic B-spline (polyBLEP and polyBLAMP).
namespace sackbut::dsp {
namespace {

constexpr std::uint32_t kQuarterCycle = 1U << 30;

// The distance from the start of the cycle, from -2^31 to 2^31.
float centred(std::uint32_t phase) { return static_cast<float>(static_cast<std::int32_t>(phase)); }

// A step from -1 to 1 has, d samples away, the size 1 - ((2 - d)^4 - 4 (1 - d)^4) / 12.
float smooth_saw(std::uint32_t phase, float inverse_step, float zero) {
  const float x = centred(phase);
  const float outer = at_least(2 - std::abs(x) * inverse_step, zero);
  const float inner = at_least(outer - 1, zero);
  const float outer2 = outer * outer;
  const float inner2 = inner * inner;
  return x * 0x1p-31f -
         std::copysign(1 - outer2 * outer2 * (1.0f / 12) + inner2 * inner2 * (1.0f / 3), x);
}

// 120 times the rounding that a corner needs at `distance` samples, for a slope that changes by 1.
float corner(float distance, float zero) {
  const float outer = at_least(2 - distance, zero);
  const float inner = at_least(outer - 1, zero);
  const float outer2 = outer * outer;
  const float inner2 = inner * inner;
  return outer2 * outer2 * outer - 4 * inner2 * inner2 * inner;
}

float from_crest(std::uint32_t phase) { return std::abs(centred(phase - kQuarterCycle)); }

// The nearest corner is rounded. The other one reaches this far only above an eighth of the rate.
template <bool BothCorners>
struct SmoothTriangle {
  float zero = hidden_constant(0);

  float operator()(std::uint32_t phase, std::size_t /*frame*/, std::uint32_t step,
                   float inverse_step) const {
    const float plain = 1 - from_crest(phase) * 0x1p-30f;
    const float quarter = 0x1p30f * inverse_step;  // of a cycle, in samples
    float rounding = corner(quarter - quarter * std::abs(plain), zero);
    if (BothCorners) rounding -= corner(quarter + quarter * std::abs(plain), zero);
    return plain - rounding * std::copysign(centred(step) * (0x1p-29f / 120), plain);
  }
};

// `wave` takes the phase, the frame and the voice.
template <typename Wave>
void add_wave(Tile* __restrict tiles, const Phases& phases, const float* __restrict levels,
              std::size_t voices, std::size_t frames, Wave wave) {
  for (; voices != 0; voices &= voices - 1) {
    const int voice = std::countr_zero(voices);
    const std::uint32_t step = phases.step[voice];
    const float inverse_step = phases.inverse_step[voice];
    std::uint32_t phase[kLanes];
    for (std::uint32_t n = 0; n < kLanes; ++n) phase[n] = phases.phase[voice] + n * step;

    for (std::size_t tile = 0; tile < tiles_for(frames); ++tile) {
#pragma GCC unroll 1  // unrolled first, the loop would stay scalar
      for (std::size_t n = 0; n < kLanes; ++n) {
        const std::size_t frame = tile * kLanes + n;
        tiles[tile].at[voice][n] += levels[frame] * wave(phase[n], frame, step, inverse_step);
        phase[n] += step * std::uint32_t{kLanes};
      }
    }
  }
}

}  // namespace

void sackbut_sine_wave_c(Tile* tiles, const Phases* phases, const float* levels,
                         const std::uint32_t* /*widths*/, std::size_t voices,
                         std::size_t frames) noexcept {
  add_wave(tiles, *phases, levels, voices, frames, [](std::uint32_t phase, auto...) {
    return quarter_sine(1 - from_crest(phase) * 0x1p-30f);
  });
}

void sackbut_triangle_wave_c(Tile* tiles, const Phases* phases, const float* levels,
                             const std::uint32_t* /*widths*/, std::size_t voices,
                             std::size_t frames) noexcept {
  std::size_t high = 0;
  for (std::size_t voice = 0; voice < kLanes; ++voice)
    high |= phases->step[voice] >= kQuarterCycle / 2 ? 1U << voice : 0;
  add_wave(tiles, *phases, levels, voices & ~high, frames, SmoothTriangle<false>());
  add_wave(tiles, *phases, levels, voices & high, frames, SmoothTriangle<true>());
}

void sackbut_saw_wave_c(Tile* tiles, const Phases* phases, const float* levels,
                        const std::uint32_t* /*widths*/, std::size_t voices,
                        std::size_t frames) noexcept {
  add_wave(tiles, *phases, levels, voices, frames,
           [zero = hidden_constant(0)](std::uint32_t phase, std::size_t, std::uint32_t,
                                       float inverse_step) {
             return smooth_saw(phase, inverse_step, zero);
           });
}

// The difference of two saws has no DC at any width.
void sackbut_pulse_wave_c(Tile* tiles, const Phases* phases, const float* levels,
                          const std::uint32_t* widths, std::size_t voices,
                          std::size_t frames) noexcept {
  add_wave(tiles, *phases, levels, voices, frames,
           [widths, zero = hidden_constant(0)](std::uint32_t phase, std::size_t frame,
                                               std::uint32_t, float inverse_step) {
             return smooth_saw(phase - widths[frame], inverse_step, zero) -
                    smooth_saw(phase, inverse_step, zero);
           });
}

// A hash of the phase, so that noise needs no state of its own and renders repeat.
void sackbut_noise_wave_c(Tile* tiles, const Phases* phases, const float* levels,
                          const std::uint32_t* /*widths*/, std::size_t voices,
                          std::size_t frames) noexcept {
  add_wave(tiles, *phases, levels, voices, frames, [](std::uint32_t bits, auto...) {
    bits = (bits ^ (bits >> 16)) * 0x7FEB352DU;
    bits = (bits ^ (bits >> 15)) * 0x846CA68BU;
    return centred(bits) * 0x1p-31f;
  });
}

}  // namespace sackbut::dsp

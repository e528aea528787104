#include "dsp/kernels/effects/shift.h"

#include <cmath>

namespace sackbut::dsp {
namespace {

// a * b + c, rounded as this architecture's assembly does it.
inline float multiply_add(float a, float b, float c) noexcept {
#ifdef __aarch64__
  return std::fma(a, b, c);
#else
  return a * b + c;
#endif
}

// quarter_sine, with that rounding.
inline float phasor_sine(float x) noexcept {
  const float square = x * x;
  const float high = multiply_add(square, -0.004333095295f, 0.07943434462f);
  return x * multiply_add(square, multiply_add(square, high, -0.6458928496f), 1.570791011f);
}

}  // namespace

void sackbut_bin_powers_c(float* __restrict powers, const float* left, const float* right,
                          std::size_t bins) noexcept {
  for (std::size_t bin = 0; bin < bins; ++bin) {
    const auto both = [&](std::size_t part) {
      return multiply_add(right[part], right[part], left[part] * left[part]);
    };
    powers[bin] = both(2 * bin) + both(2 * bin + 1);
  }
}

// The angle is first found within a quadrant, as an eighth of a turn and atan((y - x) / (y + x)).
void sackbut_angles_of_c(float* __restrict angles, const float* reals, const float* imaginaries,
                         std::size_t count) noexcept {
  for (std::size_t index = 0; index < count; ++index) {
    const float x = std::abs(reals[index]) + 1e-30f;
    const float y = std::abs(imaginaries[index]);
    const float slope = (y - x) / (y + x);
    const float square = slope * slope;
    const float high = multiply_add(square, -0.006204912f, 0.02327862f);
    const float low = multiply_add(square, multiply_add(square, high, -0.05111660f), 0.1590298f);
    const float from_upright = multiply_add(slope, low, -0.125f);
    const float above = 0.25f - std::copysign(from_upright, reals[index]);
    angles[index] = std::copysign(above, imaginaries[index]);
  }
}

void sackbut_phasors_of_c(float* __restrict cosines, float* __restrict sines, const float* angles,
                          std::size_t count) noexcept {
  for (std::size_t index = 0; index < count; ++index) {
    const float across = 1 - 4 * std::abs(angles[index]);
    cosines[index] = phasor_sine(across);
    sines[index] = phasor_sine(std::copysign(1 - std::abs(across), angles[index]));
  }
}

void sackbut_add_runs_c(float* __restrict out, const float* __restrict in, const BinRun* runs,
                        std::size_t count) noexcept {
  for (std::size_t index = 0; index < count; ++index) {
    const BinRun run = runs[index];
    const float* from = in + std::ptrdiff_t{2} * run.from;
    float* to = out + std::ptrdiff_t{2} * run.to;
    for (std::ptrdiff_t part = 0; part < std::ptrdiff_t{2} * run.bins; part += 2) {
      const float real = from[part];
      const float imaginary = from[part + 1];
      to[part] = multiply_add(imaginary, -run.imaginary, multiply_add(real, run.real, to[part]));
      to[part + 1] =
          multiply_add(real, run.imaginary, multiply_add(imaginary, run.real, to[part + 1]));
    }
  }
}

void sackbut_add_grain_c(float* __restrict out, const float* in, const float* fades,
                         std::size_t frames) noexcept {
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const float fade = fades[frame];
    out[frame] += (3 - 2 * fade) * (fade * fade) * in[frame];
  }
}

}  // namespace sackbut::dsp

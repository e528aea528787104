#pragma once

#include <cstddef>
#include <cstdint>

#include "dsp/core/isa.h"

// The kernels of `pitch` and `harmony`. Spectra hold real and imaginary parts in turn, and angles
// are in turns. The versions of one architecture round alike, since `pitch` picks peaks from what
// they give, and one other choice would change a partial's phase for good.
namespace sackbut::dsp {

// powers = |left|^2 + |right|^2. `bins` is a multiple of kPowerStep.
constexpr std::size_t kPowerStep = 8;
SACKBUT_KERNEL(bin_powers, float* powers, const float* left, const float* right, std::size_t bins);

// The angle of each complex number, from -0.5 to 0.5 and within 2e-5. It is 0 for 0.
SACKBUT_KERNEL(angles_of, float* angles, const float* reals, const float* imaginaries,
               std::size_t count);

// The cosine and sine of each angle, which lies from -0.5 to 0.5.
SACKBUT_KERNEL(phasors_of, float* cosines, float* sines, const float* angles, std::size_t count);

// Neighbouring bins that are moved together, and the complex factor that they take.
struct BinRun {
  std::int32_t from;
  std::int32_t to;
  std::int32_t bins;
  float real;
  float imaginary;
};
static_assert(sizeof(BinRun) == 20);

// out[to + n] += factor * in[from + n], for each run in order. The two do not overlap.
SACKBUT_KERNEL(add_runs, float* out, const float* in, const BinRun* runs, std::size_t count);

// out += in * (3 - 2 f) f^2, for `fades` f from 0 to 1.
SACKBUT_KERNEL(add_grain, float* out, const float* in, const float* fades, std::size_t frames);

}  // namespace sackbut::dsp

#include "dsp/kernels/pitch.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace sackbut::dsp {

void sackbut_pitch_correlate_c(float* out, const float* weights, const float* rows,
                               std::size_t stride, std::size_t count, std::size_t width) noexcept {
  for (std::size_t first = 0; first < width; first += kPitchColumns) {
    std::array<float, kPitchColumns> sums{};  // few enough to stay in registers
    for (std::size_t row = 0; row < count; ++row) {
      const float* values = rows + row * stride + first;
#pragma GCC unroll 32
      for (std::size_t column = 0; column < kPitchColumns; ++column)
        sums[column] += weights[row] * values[column];
    }
    std::ranges::copy(sums, out + first);
  }
}

void sackbut_pitch_normalise_c(float* __restrict likeness, LagSums* __restrict sums,
                               const float* products, const float* energies,
                               std::size_t groups) noexcept {
  for (std::size_t group = 0; group < groups; ++group) {
    LagSums& sum = sums[group];
#pragma GCC unroll 1  // unrolled, it would be vectorised across groups, with shuffles
    for (std::size_t lane = 0; lane < LagSums::kLags; ++lane) {
      const std::size_t lag = group * LagSums::kLags + lane;
      sum.product[lane] = sum.product[lane] * sum.keep[lane] + products[lag];
      sum.present[lane] = sum.present[lane] * sum.keep[lane] + energies[0];
      sum.past[lane] = sum.past[lane] * sum.keep[lane] + energies[lag];
      likeness[lag] =
          sum.product[lane] / std::sqrt(sum.present[lane] * sum.past[lane] + kPitchTiny);
    }
  }
}

}  // namespace sackbut::dsp

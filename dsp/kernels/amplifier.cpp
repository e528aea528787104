#include "dsp/kernels/amplifier.h"

#include <bit>

#include "dsp/kernels/hidden_constant.h"

namespace sackbut::dsp {

void sackbut_amplify_c(float* __restrict out, const Tile* __restrict tiles,
                       const EnvelopeLanes* __restrict envelopes, const float* __restrict sustains,
                       std::size_t voices, std::size_t frames) noexcept {
  const float zero = hidden_constant(0);
  const float one = hidden_constant(1);
  for (; voices != 0; voices &= voices - 1) {
    const auto voice = static_cast<std::size_t>(std::countr_zero(voices));
    for (std::size_t tile = 0; tile < tiles_for(frames); ++tile) {
      const std::size_t first = tile * kLanes;
#pragma GCC unroll 1  // unrolled first, the loop would stay scalar
      for (int n = 0; n < int{kLanes}; ++n) {
        const auto ahead = static_cast<float>(static_cast<int>(first) + n);
        out[first + n] += tiles[tile].at[voice][n] *
                          envelopes->level(voice, ahead, sustains[first + n], zero, one);
      }
    }
  }
}

}  // namespace sackbut::dsp

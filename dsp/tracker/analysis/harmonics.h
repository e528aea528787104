#pragma once

#include <array>
#include <cstddef>

#include "dsp/tracker/analysis/analysis.h"
#include "dsp/tracker/analysis/peaks.h"

namespace sackbut::dsp::tracking {

// The lowest harmonics of a period, one by one. In a settled note they agree on the pitch. In a
// brass attack, or under another player, they do not.
class Harmonics {
 public:
  static constexpr std::size_t kCount = 8;

  struct Harmonic {
    float power = 0;         // over the latest whole periods
    float power_before = 0;  // the same, 20 ms before those began
    float sharpness = 0;     // its frequency over the harmonic's, less 1
  };

  void push(const Hop& hop) noexcept;

  // `lag` is the period in samples. Harmonics above the analysed band are all 0.
  std::array<Harmonic, kCount> measure(float lag) const noexcept;

 private:
  static constexpr std::size_t kGap = hops_in(0.02f) * kHopSize;

  History<float, 2 * (kLags + 1) + kGap> samples_;
};

}  // namespace sackbut::dsp::tracking

#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>

#include "dsp/tracker/analysis/analysis.h"

namespace sackbut::dsp::tracking {

inline float level_of(float power) noexcept { return 10 * std::log10(power + 1e-12f); }

// The level of the part of a sound that is not periodic.
inline float residue_level(float level, float clarity) noexcept {
  return level + level_of(std::max(1 - clarity, 1e-3f));
}

// The fewest whole periods that last `least` samples. Over those, a low note's level has no ripple.
inline std::size_t whole_periods(float period, float least) noexcept {
  return (static_cast<std::size_t>(2 * std::ceil(least / period) * period) + 1) / 2;
}

// The power of any stretch of the last third of a second.
class Energy {
 public:
  void push(const Hop& hop) noexcept {
    double total = totals_[0];
    for (std::size_t age = kHopSize; age-- > 0;) totals_.push(total += hop[age] * hop[age]);
  }

  // The mean square of `length` samples, of which the newest is `age` samples old.
  float power(std::size_t age, std::size_t length) const noexcept {
    return static_cast<float>(totals_[age] - totals_[age + length]) / static_cast<float>(length);
  }

 private:
  History<double, 5120> totals_;  // of everything up to each age
};

}  // namespace sackbut::dsp::tracking

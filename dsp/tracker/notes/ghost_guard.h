#pragma once

#include <algorithm>

#include "dsp/tracker/analysis/analysis.h"

namespace sackbut::dsp::tracking {

// A finger that lands on the next fret before the pick comes makes a brief note, far fainter than
// those around it. A soft note that is meant goes on.
class GhostGuard {
 public:
  // What to add to the NoteFinder's caution at this hop. `level` is in decibels.
  float caution(int note, float level) noexcept {
    constexpr float kFaint = 20;     // decibels under the recent peak
    constexpr float kPeakFall = 15;  // decibels a second
    constexpr int kLongestGhost = hops_in(0.05f);
    recent_peak_ = std::max(recent_peak_ - kPeakFall * kHopSeconds, level);
    hops_heard_ = note == note_ ? std::min(hops_heard_ + 1, kLongestGhost) : 0;
    note_ = note;
    if (hops_heard_ == kLongestGhost) return 0;
    return std::max(recent_peak_ - level - kFaint, 0.0f) / 2;
  }

 private:
  float recent_peak_ = -120;
  int note_ = 0;
  int hops_heard_ = 0;
};

}  // namespace sackbut::dsp::tracking

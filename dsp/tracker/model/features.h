#pragma once

#include <array>
#include <cstddef>

#include "dsp/tracker/analysis/period_finder.h"

// What speaks for or against a period. Levels appear as ratios, but for one: with nothing to
// compare it with, a faint sound earns patience. After any change here, or in the PeriodFinder, run
// scripts/train-tracker.
namespace sackbut::dsp::tracking {

// Enough to tell the period from its rivals.
constexpr std::size_t kPeriodFeatureCount = 74;
using PeriodFeatures = std::array<float, kPeriodFeatureCount>;
PeriodFeatures features_at(const PeriodFinder& periods, float lag, float reference) noexcept;

struct Choice {
  static constexpr float kLeastMerit = -12;
  struct Period {
    float lag = 0;  // 0 for none
    float merit = kLeastMerit;
  };

  Period best;
  Period rival;
  PeriodFeatures period_features{};  // at the best
};

// Everything about the chosen period; all 0 if there is none. `last_lag` was chosen kStreams hops
// ago.
constexpr std::size_t kFrameFeatureCount = 224;
using FrameFeatures = std::array<float, kFrameFeatureCount>;
FrameFeatures gather_features(const PeriodFinder& periods, const Choice& choice, float last_lag,
                              float reference) noexcept;

}  // namespace sackbut::dsp::tracking

#pragma once

#include <array>
#include <cstddef>

#include "dsp/tracker/ear.h"

// What speaks for or against a period. Levels appear as ratios, but for one: with nothing to
// compare it with, a faint sound earns patience. After any change here, or in the Ear, run
// scripts/train-tracker.
namespace sackbut::dsp::tracking {

// Enough to tell the period from its rivals.
constexpr std::size_t kGlanceSize = 72;
using Glance = std::array<float, kGlanceSize>;
Glance glance_at(const Ear& ear, float lag, float reference) noexcept;

struct Choice {
  static constexpr float kLeastMerit = -12;
  struct Period {
    float lag = 0;  // 0 for none
    float merit = kLeastMerit;
  };

  Period best;
  Period rival;
  Glance glance{};  // at the best
};

// Everything about the chosen period; all 0 if there is none. `last_lag` was chosen a hop ago.
constexpr std::size_t kEvidenceSize = 180;
using Evidence = std::array<float, kEvidenceSize>;
Evidence gather_evidence(const Ear& ear, const Choice& choice, float last_lag,
                         float reference) noexcept;

}  // namespace sackbut::dsp::tracking

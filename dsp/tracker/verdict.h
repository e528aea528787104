#pragma once

#include <algorithm>
#include <array>
#include <cmath>

#include "dsp/tracker/analysis.h"

namespace sackbut::dsp::tracking {

// What the chosen period turned out to mean, in the performances that the network learnt from. All
// are log odds, of what is explained at the Estimate.
struct Verdict {
  std::array<float, 3> note;  // the semitone below the nearest, the nearest, and the one above
  float presence;
  std::array<float, kOnsetHorizons.size()> onset;
  float attack;
  float age;  // as a share of the longest horizon
  Urges urges;
};

// `pitch` is that of the chosen period.
inline Estimate estimate_from(const Verdict& verdict, float pitch) noexcept {
  const auto chance = [](float odds) { return 1 / (1 + std::exp(-std::max(odds, -20.0f))); };
  const auto* likeliest = std::ranges::max_element(verdict.note);
  Estimate estimate = {
      .pitch = pitch,
      .presence = chance(verdict.presence),
      .note = static_cast<int>(std::lround(pitch) + (likeliest - &verdict.note[1])),
      .certainty = chance(*likeliest),
      .attack = chance(verdict.attack),
      .age = chance(verdict.age) * kOnsetHorizons.back(),
      .urges = verdict.urges};
  std::ranges::transform(verdict.onset, estimate.onset.begin(), chance);
  estimate.novelty = estimate.onset.back();
  return estimate;
}

}  // namespace sackbut::dsp::tracking

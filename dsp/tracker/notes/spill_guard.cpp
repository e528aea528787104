#include "dsp/tracker/notes/spill_guard.h"

#include <algorithm>

#include "dsp/tracker/analysis/energy.h"

namespace sackbut::dsp::tracking {
namespace {

// In decibels a second.
constexpr float kPlayerRise = 60;
constexpr float kPlayerFall = 1.3f;
constexpr float kPlayerFallInRest = 0.7f;
constexpr float kResidueSpeed = 22;
constexpr float kLatestRise = 14;
constexpr float kLatestFall = 27;
constexpr float kFloorRise = 9;
constexpr float kFloorFall = 140;

// In decibels.
constexpr float kNearPlayer = 9;
constexpr float kBandOverFloor = 12;
constexpr float kBandOverLatest = 6.5f;
constexpr float kClearOfBand = 8;
constexpr float kUnderPlayer = 12;
constexpr float kFaintestBand = 42;  // under the player; from there it is soon found

constexpr float kCautionPerDecibel = 0.4f;
constexpr float kCautionInRest = 0.7f;
constexpr float kSecondsToMeasure = 0.5f;  // less is mostly the noise of the first attack

void slew(float& value, float target, float fall, float rise) noexcept {
  value += std::clamp(target - value, -fall * kHopSeconds, rise * kHopSeconds);
}

}  // namespace

void SpillGuard::follow(const Estimate& estimate, float level) noexcept {
  // At first each of them has to find its place.
  const float haste = std::max(1.0f, 1 / (seconds_heard_ + 0.01f));
  const bool rests = caution_ > kCautionInRest;
  slew(player_, level, rests ? kPlayerFallInRest : kPlayerFall, kPlayerRise * haste);
  slew(floor_, level, kFloorFall, kFloorRise * haste);
  const float residue = residue_level(level, estimate.clarity);
  slew(latest_residue_, residue, kLatestFall, kLatestRise * haste);
  if (!rests && estimate.pitch > 0 && level > player_ - kNearPlayer) {
    seconds_heard_ = std::min(seconds_heard_ + kHopSeconds, 1.0f);
    slew(residue_, residue, kResidueSpeed * haste, kResidueSpeed * haste);
  }
  for (float* faint : {&residue_, &latest_residue_, &floor_})
    *faint = std::max(*faint, player_ - kFaintestBand);
  // Unlike the player's own echo, a band stays as loud in a rest and under a soft passage.
  const float band =
      std::min({residue_, floor_ + kBandOverFloor, latest_residue_ + kBandOverLatest});
  const float doubtful = std::min(band + kClearOfBand, player_ - kUnderPlayer);
  if (seconds_heard_ < kSecondsToMeasure) return;
  caution_ = kCautionPerDecibel * std::max(doubtful - level, 0.0f);
}

}  // namespace sackbut::dsp::tracking

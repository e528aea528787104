#include "dsp/tracker/note_finder.h"

#include <algorithm>
#include <cmath>

namespace sackbut::dsp::tracking {
namespace {

// A chance of 99.8% is enough at once, 98% after 8 ms, 90% after 20 ms and 70% after 80 ms.
constexpr float kOddsToBegin = 20;
constexpr float kOddsKept = 0.98f;  // from one hop to the next
// A pitch that has just misled is still on the move.
constexpr float kOddsToCorrect = 150;
constexpr float kSecondsUnsettled = 0.08f;
constexpr float kLeastChance = 0.4f;
// A note whose beginning went unheard is believed as if this were its chance.
constexpr float kChanceWithoutOnset = 0.7f;
constexpr float kLeastPresence = 0.25f;
constexpr float kSecondsToEnd = 0.03f;
constexpr float kSecondsToStray = 0.16f;
constexpr float kHysteresis = 0.75f;  // semitones from the note
constexpr float kMeanHysteresis = 0.85f;

// The root keeps one overconfident hop from outweighing its neighbours.
float odds_of(float chance) noexcept { return std::sqrt(chance / (1.0001f - chance)); }

}  // namespace

NoteFinder::Change NoteFinder::step(const Estimate& estimate) noexcept {
  const bool present = estimate.presence > kLeastPresence;
  seconds_old_ = std::min(seconds_old_ + kHopSeconds, 1.0f);
  seconds_absent_ = present ? 0 : std::min(seconds_absent_ + kHopSeconds, 1.0f);
  if (seconds_absent_ > 0.2f) last_note_.reset();

  for (float& odds : odds_) odds *= kOddsKept;
  if (present) {
    float& odds = odds_[static_cast<std::size_t>(estimate.note)];
    odds += std::max(odds_of(chance_of_new_note(estimate)) - odds_of(kLeastChance), 0.0f);
    const bool corrects = note_ && seconds_old_ < kSecondsUnsettled;
    if (odds > (corrects ? kOddsToCorrect : kOddsToBegin)) return begin(estimate.note);
    if (note_ && has_strayed(estimate)) return begin(estimate.note);
  }
  if (!note_ || seconds_absent_ < kSecondsToEnd) return Change::none;
  note_.reset();
  return Change::ended;
}

float NoteFinder::chance_of_new_note(const Estimate& estimate) const noexcept {
  const float any_onset = std::max(estimate.novelty, kChanceWithoutOnset);
  if (!last_note_) return std::min(estimate.certainty, any_onset);
  const bool same = estimate.note == *last_note_ ||
                    std::abs(estimate.pitch - static_cast<float>(*last_note_)) < kHysteresis;
  if (!same) {
    // A wide vibrato reaches the next semitone, but its mean does not.
    const bool swung =
        std::abs(mean_pitch_ - static_cast<float>(*last_note_)) < kMeanHysteresis && note_;
    return std::min(estimate.certainty, swung ? estimate.novelty : any_onset);
  }
  // Only an onset that came after the last note's own can repeat it.
  float onset = note_ ? 0 : kChanceWithoutOnset;
  for (std::size_t index = 0; index < kOnsetHorizons.size(); ++index) {
    if (seconds_old_ > 1.3f * kOnsetHorizons[index] + 0.015f)
      onset = std::max(onset, estimate.onset[index]);
  }
  return std::min(estimate.certainty, onset);
}

// In a slow glissando no note is ever certain, but the one that was left is plainly wrong.
bool NoteFinder::has_strayed(const Estimate& estimate) noexcept {
  const auto note = static_cast<float>(*last_note_);
  mean_pitch_ +=
      (std::clamp(estimate.pitch, note - 2, note + 2) - mean_pitch_) * kHopSeconds / 0.1f;
  const bool astray = std::abs(estimate.pitch - note) > 0.9f && estimate.note != *last_note_;
  seconds_astray_ = astray ? seconds_astray_ + kHopSeconds : 0;
  return seconds_astray_ > kSecondsToStray && estimate.presence > 0.8f;
}

NoteFinder::Change NoteFinder::begin(int note) noexcept {
  forget();
  note_ = last_note_ = note;
  mean_pitch_ = static_cast<float>(note);
  return Change::began;
}

}  // namespace sackbut::dsp::tracking

#include "dsp/tracker/notes/note_finder.h"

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

// A situation is no note at all, or the same note, a neighbour or a leap at one of four ages.
constexpr std::array kAges = {0.05f, 0.11f, 0.22f};  // seconds since the last note was found
static_assert(std::tuple_size_v<CommitScores> == 1 + 3 * (kAges.size() + 1));

// The root keeps one overconfident hop from outweighing its neighbours.
float odds_of(float chance) noexcept { return std::sqrt(chance / (1.0001f - chance)); }

}  // namespace

NoteFinder::Change NoteFinder::step(const Estimate& estimate, float caution,
                                    float repeat_caution) noexcept {
  const std::optional<std::size_t> present = situation(estimate);
  seconds_old_ = std::min(seconds_old_ + kHopSeconds, 1.0f);
  seconds_absent_ = present ? 0 : std::min(seconds_absent_ + kHopSeconds, 1.0f);
  if (seconds_absent_ > 0.2f) last_note_.reset();

  if (!estimate.commit_scores) {
    for (float& odds : odds_) odds *= kOddsKept;
  }
  if (present) {
    if (estimate.note == last_note_) caution += repeat_caution;
    const bool due =
        estimate.commit_scores ? (*estimate.commit_scores)[*present] > caution : add_odds(estimate);
    if (due || has_strayed(estimate)) return begin(estimate.note);
  }
  if (seconds_absent_ < kSecondsToEnd) return Change::none;
  seconds_astray_ = 0;
  if (!note_) return Change::none;
  note_.reset();
  return Change::ended;
}

std::optional<std::size_t> NoteFinder::situation(const Estimate& estimate) const noexcept {
  if (estimate.presence <= kLeastPresence) return std::nullopt;
  if (!last_note_) return 0;
  const int interval = std::min(std::abs(estimate.note - *last_note_), 2);
  const auto age = std::ranges::lower_bound(kAges, seconds_old_) - kAges.begin();
  return 1 + 3 * age + interval;
}

bool NoteFinder::add_odds(const Estimate& estimate) noexcept {
  float& odds = odds_[static_cast<std::size_t>(estimate.note)];
  odds += std::max(odds_of(chance_of_new_note(estimate)) - odds_of(kLeastChance), 0.0f);
  const bool corrects = note_ && seconds_old_ < kSecondsUnsettled;
  return odds > (corrects ? kOddsToCorrect : kOddsToBegin);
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

// In a slow glissando no note is ever certain, but the one that was left is plainly wrong. So is
// silence, under a tone that goes on.
bool NoteFinder::has_strayed(const Estimate& estimate) noexcept {
  bool astray = true;
  if (note_) {
    const auto note = static_cast<float>(*note_);
    mean_pitch_ +=
        (std::clamp(estimate.pitch, note - 2, note + 2) - mean_pitch_) * kHopSeconds / 0.1f;
    astray = std::abs(estimate.pitch - note) > 0.9f && estimate.note != *note_;
  }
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

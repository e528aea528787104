#include "dsp/effects/shift/note_follower.h"

#include <algorithm>
#include <cmath>

#include "dsp/core/key.h"

namespace sackbut::dsp {
namespace {

constexpr float kRecentSeconds = 0.015f;
constexpr float kCentreSeconds = 0.2f;  // longer than a swing of vibrato
constexpr float kCentreDriftSeconds = 0.04f;

// A pitch that stays level for this long is no scoop, and no crest of a vibrato.
constexpr float kLevelAttackSeconds = 0.03f;
constexpr float kLevelPitchSeconds = 0.06f;

// Another note has to be nearer by this many semitones before that counts for it.
constexpr float kNoteMargin = 0.5f;

// The evidence that changes the note: after a leap, from a note that was sung in tune, and from a
// pitch that has been sitting between two notes.
constexpr float kLeapEvidence = 0.002f;
constexpr float kStepEvidence = 0.015f;
constexpr float kDoubtfulEvidence = 0.06f;

constexpr int kWidestInterval = 24;

}  // namespace

void NoteFollower::start_note(int note) noexcept {
  note_ = note;
  evidence_ = centre_ = drift_ = 0;
  weight_ = 0.005f;
  accidental_ = 0;
}

void NoteFollower::choose_note(float pitch, MusicalKey key) noexcept {
  const int nearest = nearest_in_key(key, pitch);
  if (rested_ > 0.25f || !is_in_key(key, note_)) return start_note(nearest);
  const auto distance = [pitch](int note) { return std::abs(pitch - static_cast<float>(note)); };
  const float lead = distance(note_ + accidental_) - distance(nearest) - kNoteMargin;
  evidence_ = std::max(0.0f, evidence_ + lead * seconds_);
  since_leap_ = std::abs(pitch - recent_) > 0.5f ? 0 : since_leap_ + seconds_;
  const bool leapt = sung_ < 0.03f || since_leap_ < 0.02f;
  const bool in_tune = std::abs(centre_ - static_cast<float>(accidental_)) < 0.3f;
  const float settled = in_tune ? kStepEvidence : kDoubtfulEvidence;
  if (lead > 0 && evidence_ > (leapt ? kLeapEvidence : settled)) start_note(nearest);
}

void NoteFollower::follow(float pitch, MusicalKey key) noexcept {
  if (rested_ > 0) {
    sung_ = 0;
    recent_ = pitch;
    level_time_ = 0;
    weight_ = std::min(weight_, 0.02f);
  }
  choose_note(pitch, key);
  rested_ = 0;
  sung_ += seconds_;

  // A pitch that is on its way somewhere says little about the note's centre.
  const float speed = (pitch - recent_) / kRecentSeconds;
  recent_ += speed * seconds_;
  const float weight = seconds_ / (1 + speed * speed / 100);
  const float off = std::clamp(pitch - static_cast<float>(note_), -2.0f, 2.0f) - centre_;
  weight_ += weight - weight_ * seconds_ / kCentreSeconds;
  centre_ += off * weight / weight_;
  drift_ += (off - drift_) * seconds_ / kCentreDriftSeconds;
  find_accidental(pitch, key);
}

// The voices stay in the key while the lead holds a note outside it, but not as it slides by. A
// level pitch shows that soon, and the centre of a vibrato later.
void NoteFollower::find_accidental(float pitch, MusicalKey key) noexcept {
  if (std::abs(pitch - level_pitch_) > 0.15f) {
    level_pitch_ = pitch;
    level_time_ = 0;
  }
  level_time_ += seconds_;
  const auto take = [&](float off) {
    const auto whole = static_cast<int>(std::lround(off));
    if (std::abs(off - static_cast<float>(accidental_)) < 0.75f || std::abs(whole) > 2) return;
    if (is_in_key(key, note_ + whole)) return;
    accidental_ = whole;
    centre_ = off;
  };
  const float needed = sung_ < 0.15f ? kLevelAttackSeconds : kLevelPitchSeconds;
  if (level_time_ >= needed) take(pitch - static_cast<float>(note_));
  if (std::abs(drift_) < 0.15f) take(centre_);
  if (is_in_key(key, note_ + accidental_)) accidental_ = 0;
}

float NoteFollower::interval(MusicalKey key, int steps, float amount) const noexcept {
  int semitones = step_in_key(key, note_, steps) - note_;
  while (std::abs(semitones) > kWidestInterval) semitones -= semitones < 0 ? -12 : 12;
  return static_cast<float>(semitones) -
         std::lerp(static_cast<float>(accidental_), centre_, amount);
}

}  // namespace sackbut::dsp

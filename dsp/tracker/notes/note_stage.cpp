#include "dsp/tracker/notes/note_stage.h"

#include <algorithm>
#include <cmath>

#include "dsp/core/units.h"

namespace sackbut::dsp::tracking {
namespace {

// New instruments mislead the network more often than those that it learnt from.
constexpr float kUsualCaution = 0.4f;
// An echo that beats with its note can sound like a new attack.
constexpr float kRepeatCaution = 0.5f;
constexpr float kRepeatCautionPerDecibel = 0.1f;
// A pitch that has stood still for long gains nothing by waiting.
constexpr float kSteadyWithin = 0.2f;  // semitones
constexpr float kDueAfter = 0.02f;     // seconds
constexpr float kDueAnyway = 0.09f;    // seconds, if it has not
constexpr float kCautionLostPerSecond = 12;
constexpr float kCautionSpan = 3;     // from no patience to all
constexpr float kSurelySpill = 1.3f;  // of the SpillGuard's caution; above it no note begins
constexpr float kLevelSpan = 0.006f * kAnalysisRate;
constexpr float kLongestWrongNote = 0.15f;  // seconds

bool is_attacked(const Estimate& estimate) noexcept {
  return std::min(estimate.attack, estimate.onset.back()) > 0.5f;
}

// The network forgets in time that a clean hum never began.
bool is_hum(const Estimate& estimate, float reference) noexcept {
  if (!estimate.commit_scores || estimate.novelty > 0.2f) return false;
  const double hertz = hertz_from_pitch(estimate.pitch, reference);
  return std::min(std::abs(hertz - 50), std::abs(hertz - 60)) < 0.15;
}

}  // namespace

bool is_in_range(int note, const TrackerSettings& settings) noexcept {
  const double hertz = hertz_from_pitch(note, settings["reference"]);
  return hertz > 0.99 * settings["min_freq"] && hertz < 1.01 * settings["max_freq"];
}

void NoteStage::step(const Estimate& estimate, const Hop& hop, const EventSink& sink) noexcept {
  measure_level(estimate, hop, reference(sink.settings));
  echoes_.follow(finder_.note(), level_, estimate.clarity);
  spill_.follow(estimate, level_);
  admitted_ = admits(estimate, sink.settings) && !echoes_.is_echo(estimate) &&
              (finder_.note() == estimate.note || spill_.caution() < kSurelySpill);
  const Estimate heard = admitted_ ? estimate : Estimate{};
  follow_pitch(heard);

  follow_steadiness(heard);
  const float unsent = finder_.seconds_astray();
  const float overdue =
      std::max({std::min(unsent, seconds_steady_) - kDueAfter, unsent - kDueAnyway, 0.0f});
  const float caution = kUsualCaution + kCautionSpan * (sink.settings["patience"] - 0.5f) +
                        ghosts_.caution(estimate.note, level_) + spill_.caution() -
                        kCautionLostPerSecond * overdue;
  const NoteFinder::Change change =
      finder_.step(heard, caution, kRepeatCaution + kRepeatCautionPerDecibel * echoes_.depth());
  seconds_since_attack_ = std::min(seconds_since_attack_ + kHopSeconds, 1.0f);
  switch (change) {
    case NoteFinder::Change::began:
      take_up(heard, sink);
      break;
    case NoteFinder::Change::ended:
      sender_.end(sink);
      pending_.reset();
      sent_.reset();
      lag_ = finder_.seconds_absent();
      break;
    case NoteFinder::Change::none:
      break;
  }
  send_when_held(heard, sink);
  sender_.follow({pitch_, tuning(), level_}, sink);
  if (sink.settings.on("follow_tuning"))
    tuning_.step(finder_.note(), change == NoteFinder::Change::began, heard);
}

float NoteStage::reference(const TrackerSettings& settings) const noexcept {
  return settings["reference"] * std::exp2(tuning() / 12);
}

void NoteStage::stop(const EventSink& sink) noexcept {
  sender_.end(sink);
  finder_.forget();
  echoes_ = {};
  pending_.reset();
  sent_.reset();
  admitted_ = false;
  lag_ = 0;
}

void NoteStage::measure_level(const Estimate& estimate, const Hop& hop, float reference) noexcept {
  energy_.push(hop);
  if (estimate.presence > 0.5f) {
    const auto hertz = static_cast<float>(hertz_from_pitch(estimate.pitch, reference));
    period_ = kAnalysisRate / std::max(hertz, 20.0f);
  }
  level_ = level_of(energy_.power(0, whole_periods(period_, kLevelSpan)));
}

bool NoteStage::admits(const Estimate& estimate, const TrackerSettings& settings) const noexcept {
  if (estimate.pitch == 0 || estimate.note < 0 || estimate.note > 127) return false;
  const bool sounding = finder_.note() == estimate.note;
  if (!sounding && is_hum(estimate, reference(settings))) return false;
  return level_ >= settings["gate"] - (sounding ? kGateHysteresis : 0) &&
         is_in_range(estimate.note, settings);
}

void NoteStage::follow_pitch(const Estimate& estimate) noexcept {
  const bool at_sent_note = sent_ == estimate.note && estimate.certainty > 0.5f;
  const float reach = kLargestGlide + std::min(20 * seconds_lost_, 0.2f);
  const bool follows =
      estimate.presence > 0.3f && (at_sent_note || std::abs(estimate.pitch - pitch_) < reach);
  if (follows) pitch_ = estimate.pitch;
  seconds_lost_ = follows ? 0 : seconds_lost_ + kHopSeconds;
}

void NoteStage::follow_steadiness(const Estimate& estimate) noexcept {
  const bool moved = std::abs(estimate.pitch - steady_pitch_) > kSteadyWithin;
  if (moved) steady_pitch_ = estimate.pitch;
  seconds_steady_ = moved ? 0 : std::min(seconds_steady_ + kHopSeconds, 1.0f);
}

void NoteStage::take_up(const Estimate& estimate, const EventSink& sink) noexcept {
  const bool may_bend = sent_ && sink.settings.as<TrackerBend>("bend") != TrackerBend::off &&
                        !keeps_to_key(sink.settings, sink.key);
  if (may_bend && corrects_attack(estimate, sink)) {
    sent_ = estimate.note;
    pitch_ = estimate.pitch;
    pending_.reset();
  } else if (!may_bend || !slides_on(estimate, sink)) {
    await(estimate);
  }
}

bool NoteStage::slides_on(const Estimate& estimate, const EventSink& sink) const noexcept {
  if (sink.settings.as<TrackerBend>("bend") != TrackerBend::slide) return false;
  const bool in_reach = std::abs(estimate.note - sender_.note()) <= sink.settings.as("bend_range");
  return seconds_lost_ == 0 && !is_attacked(estimate) && in_reach;
}

// Whether the note that was just sent was only this one's attack. A second note-on would be heard
// as a stutter, and a bend is heard as the attack that it was.
bool NoteStage::corrects_attack(const Estimate& estimate, const EventSink& sink) const noexcept {
  const bool same_attack = estimate.age > 0.8f * seconds_since_attack_;
  // The bend has to leave room for vibrato.
  const bool in_reach = std::abs(estimate.note - sender_.note()) < sink.settings.as("bend_range");
  return estimate.note != sent_ && seconds_since_attack_ < kLongestWrongNote && same_attack &&
         in_reach;
}

// A method only estimates when a note began. One that rose out of silence shows it exactly.
float NoteStage::age_of(const Estimate& estimate) const noexcept {
  constexpr float kSilence = -26;        // decibels below the note
  constexpr float kMostEarlier = 0.04f;  // seconds before the estimate
  constexpr float kOldest = 0.25f;       // seconds; within what energy_ remembers
  if (sent_) return estimate.age;
  const std::size_t span = whole_periods(period_, kLevelSpan);
  const auto oldest =
      static_cast<std::size_t>(std::min(estimate.age + kMostEarlier, kOldest) * kAnalysisRate);
  for (std::size_t age = 0; age < oldest; age += kHopSize / 2) {
    if (level_of(energy_.power(age, span)) < level_ + kSilence)
      return static_cast<float>(age) / kAnalysisRate;
  }
  return estimate.age;
}

void NoteStage::await(const Estimate& estimate) noexcept {
  // Coming back from a note that was too short to be sent is no new note.
  if (pending_ && pending_->note != estimate.note && sent_ == estimate.note) {
    pending_.reset();
  } else {
    pending_ = {estimate.note, age_of(estimate), 0, level_, !sent_ || is_attacked(estimate)};
  }
}

void NoteStage::send_when_held(const Estimate& estimate, const EventSink& sink) noexcept {
  if (!pending_) return;
  Pending& pending = *pending_;
  pending.level = std::max(pending.level, level_);
  if (pending.seconds_held < sink.settings["hold"] || estimate.note != pending.note) {
    pending.seconds_held += kHopSeconds;
    return;
  }
  pitch_ = estimate.pitch;
  if (pending.attacked || !sender_.tie(pending.note, pitch_, sink))
    sender_.start(pending.note, {pitch_, tuning(), pending.level}, sink);
  seconds_since_attack_ = pending.attacked ? 0 : 1;
  sent_ = pending.note;
  lag_ = pending.age + pending.seconds_held;
  pending_.reset();
}

}  // namespace sackbut::dsp::tracking

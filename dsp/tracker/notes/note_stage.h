#pragma once

#include <optional>

#include "dsp/tracker/analysis/analysis.h"
#include "dsp/tracker/analysis/energy.h"
#include "dsp/tracker/notes/echo_guard.h"
#include "dsp/tracker/notes/ghost_guard.h"
#include "dsp/tracker/notes/midi_sender.h"
#include "dsp/tracker/notes/note_finder.h"
#include "dsp/tracker/notes/spill_guard.h"
#include "dsp/tracker/notes/tuning_follower.h"

namespace sackbut::dsp::tracking {

constexpr float kGateHysteresis = 6;   // decibels
constexpr float kLargestGlide = 0.7f;  // semitones in one hop

// The note is judged, not its intonation, and a limit that is rounded still includes it.
bool is_in_range(int note, const TrackerSettings& settings) noexcept;

// From either method's estimates to the notes that are sent: range, gate, hold and slides.
// The estimates are on the player's own tuning.
class NoteStage {
 public:
  void step(const Estimate& estimate, const Hop& hop, const EventSink& sink) noexcept;
  void stop(const EventSink& sink) noexcept;

  MidiSender& sender() noexcept { return sender_; }
  // The semitones by which the player is sharp, and their A4.
  float tuning() const noexcept { return tuning_.tuning(); }
  float reference(const TrackerSettings& settings) const noexcept;
  void forget_tuning() noexcept { tuning_ = {}; }

  float level() const noexcept { return level_; }
  float lag_seconds() const noexcept { return lag_; }
  // Whether the latest estimate was within the range and above the gate.
  bool admitted() const noexcept { return admitted_; }

 private:
  // A note that has been found, and waits for `hold` to pass.
  struct Pending {
    int note = 0;
    float age = 0;  // when it was found
    float seconds_held = 0;
    float level = 0;
    bool attacked = false;
  };

  void measure_level(const Estimate& estimate, const Hop& hop, float reference) noexcept;
  bool admits(const Estimate& estimate, const TrackerSettings& settings) const noexcept;
  void follow_pitch(const Estimate& estimate) noexcept;
  void follow_steadiness(const Estimate& estimate) noexcept;
  bool slides_on(const Estimate& estimate, const EventSink& sink) const noexcept;
  bool corrects_attack(const Estimate& estimate, const EventSink& sink) const noexcept;
  void take_up(const Estimate& estimate, const EventSink& sink) noexcept;
  float age_of(const Estimate& estimate) const noexcept;
  void await(const Estimate& estimate) noexcept;
  void send_when_held(const Estimate& estimate, const EventSink& sink) noexcept;

  NoteFinder finder_;
  GhostGuard ghosts_;
  EchoGuard echoes_;
  SpillGuard spill_;
  TuningFollower tuning_;
  MidiSender sender_;
  Energy energy_;
  std::optional<Pending> pending_;
  std::optional<int> sent_;         // or the note that it was bent to, if it was wrong
  float seconds_since_attack_ = 1;  // was sent
  bool admitted_ = false;
  float period_ = 200;      // in samples
  float level_ = -120;      // in decibels
  float pitch_ = 0;         // of the sent note, for as long as it has moved without a jump
  float seconds_lost_ = 0;  // since then
  float steady_pitch_ = 0;
  float seconds_steady_ = 0;
  float lag_ = 0;
};

}  // namespace sackbut::dsp::tracking

#pragma once

#include <cstddef>

#include "dsp/core/units.h"
#include "dsp/tracker/analysis/analysis.h"
#include "dsp/tracker/analysis/peaks.h"

namespace sackbut::dsp::tracking {

inline float pitch_of_lag(float lag, float reference) noexcept {
  return static_cast<float>(pitch_from_hertz(kAnalysisRate / lag, reference));
}

// What the last seconds have been like. It depends on the sound alone, never on the notes that were
// sent, so one wrong note cannot cause another.
struct Context {
  static constexpr std::size_t kHopsKept = 160;

  // `lead` is the plain choice of period, and `power` the mean square of the latest samples.
  void push(Peak lead, float power, float reference) noexcept;

  History<float, kHopsKept> pitches;  // 0 where there was none
  History<float, 8> lags;

  // The latest pitch that held for a while: the note that a new one has to be heard through.
  float held_lag = kLags / 2.0f;
  float held_pitch = 0;
  float held_mean = 0;  // over its vibrato
  float seconds_held = 0;
  float seconds_since_held = 1;

  // A singer's pitch wanders and a guitar's does not, so they earn different patience.
  float wander = 0.08f;    // semitones in 30 ms
  float off_scale = 0.1f;  // semitones from the nearest note
  float roughness = 0.02f;

  // In decibels.
  float level = -120;
  float noise_level = -120;
  float valley_level = -120;
  float recent_peak = -120;
  float lasting_peak = -120;
  float seconds_since_valley = 0;

  // The player, as against a band that spills in: the loudest clear sound of the last seconds. What
  // is not periodic while they play shows how loud the band is.
  float player_level = -120;
  float usual_residue = -20;  // relative to the player's level
  float least_residue = 0;
  float player_pitch = 0;  // the middle of their register; 0 until they have played
  float seconds_played = 0;

 private:
  void follow_player(Peak lead) noexcept;
  void follow_pitch(Peak lead, float reference) noexcept;
  void follow_level(float power) noexcept;

  int steady_hops_ = 0;
  int hops_heard_ = 0;
};

}  // namespace sackbut::dsp::tracking

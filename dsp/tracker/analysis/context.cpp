#include "dsp/tracker/analysis/context.h"

#include <algorithm>
#include <cmath>

#include "dsp/tracker/analysis/energy.h"

namespace sackbut::dsp::tracking {
namespace {

void approach(float& value, float target, float seconds) noexcept {
  value += (target - value) * kHopSeconds / seconds;
}

}  // namespace

void Context::push(Peak lead, float power, float reference) noexcept {
  follow_pitch(lead, reference);
  follow_level(power);
  follow_player(lead);
}

void Context::follow_player(Peak lead) noexcept {
  constexpr float kNearPlayer = 8;  // decibels
  player_level = std::max(player_level - 0.8f * kHopSeconds, -120.0f);
  if (steady_hops_ < hops_in(0.016f)) return;
  if (level > player_level) {
    // A much louder sound is the player at last, and what came before was not.
    if (level > player_level + kNearPlayer) seconds_played *= 0.8f;
    approach(player_level, level, level > player_level + kNearPlayer ? 0.01f : 0.15f);
  }
  if (level < player_level - kNearPlayer) return;
  seconds_played = std::min(seconds_played + kHopSeconds, 2.0f);
  const float residue = residue_level(level, lead.height) - std::max(player_level, level);
  approach(usual_residue, residue, std::min(seconds_played, 1.0f));
  least_residue = std::min(least_residue + 10 * kHopSeconds, residue);
  approach(player_pitch, pitches[0], seconds_played);
}

void Context::follow_pitch(Peak lead, float reference) noexcept {
  const float pitch = lead.height > 0.8f ? pitch_of_lag(lead.lag, reference) : 0;
  steady_hops_ = pitch > 0 && std::abs(pitch - pitches[0]) < 0.4f ? steady_hops_ + 1 : 0;
  steady_hops_ = std::min(steady_hops_, hops_in(1));
  pitches.push(pitch);
  lags.push(lead.lag);

  seconds_since_held = std::min(seconds_since_held + kHopSeconds, 2.0f);
  if (steady_hops_ < hops_in(0.024f)) return;
  // The last few hops of a note are already bent by the next one.
  constexpr std::size_t kDelay = 5;
  if (std::abs(pitches[kDelay] - held_mean) > 1.5f || seconds_since_held > 0.05f) seconds_held = 0;
  held_lag = lags[kDelay];
  held_pitch = pitches[kDelay];
  seconds_held = std::min(seconds_held + kHopSeconds, 2.0f);
  seconds_since_held = 0;
  approach(held_mean, held_pitch, std::min(seconds_held, 0.2f));

  if (steady_hops_ < hops_in(0.06f) || level < lasting_peak - 25) return;
  approach(wander, std::min(std::abs(pitch - pitches[hops_in(0.03f)]), 0.5f), 0.8f);
  approach(off_scale, std::abs(held_mean - std::round(held_mean)), 1.5f);
  approach(roughness, 1 - lead.height, 0.8f);
}

void Context::follow_level(float power) noexcept {
  level = level_of(power);
  // Until the filters have filled, the level says nothing about the noise.
  const bool filling = hops_heard_ < hops_in(0.012f);
  hops_heard_ += filling ? 1 : 0;
  noise_level = filling ? level : std::min(noise_level + 3 * kHopSeconds, level);
  valley_level = std::min(valley_level + 60 * kHopSeconds, level);
  recent_peak = std::max(recent_peak - 40 * kHopSeconds, level);
  lasting_peak = std::max(lasting_peak - 4 * kHopSeconds, level);
  seconds_since_valley = level < valley_level + 5 ? 0 : seconds_since_valley + kHopSeconds;
}

}  // namespace sackbut::dsp::tracking

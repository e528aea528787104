#include "dsp/tracker/harmonic_method.h"

#include <algorithm>
#include <cmath>

#include "dsp/units.h"

namespace sackbut::dsp::tracking {
namespace {

constexpr int kHopsPerSpectrum = 2;
constexpr float kLongestWindow = kTrackerParameters[TrackerSettings::index("window")].max;
constexpr float kAttackDecibels = 7;

bool agree(float first, float second) noexcept { return std::abs(first - second) < 0.01f * first; }

// The distance from the strongest peak to its neighbours.
float first_guess(const Partials& partials) noexcept {
  const std::span<const float> peaks = partials.hertz;
  const std::size_t at = partials.strongest;
  if (at == 0) return peaks[1] - peaks[0];
  const float below = peaks[at] - peaks[at - 1];
  if (at + 1 == peaks.size()) return below;
  const float above = peaks[at + 1] - peaks[at];
  return agree(below, above) ? (below + above) / 2 : std::min(below, above);
}

float fundamental_of(const Partials& partials) noexcept {
  if (partials.hertz.size() == 1) return partials.hertz.front();
  const float guess = first_guess(partials);
  float sum = 0;
  float occurrences = 0;
  float previous = 0;
  for (const float peak : partials.hertz) {
    if (agree(guess, peak - previous)) {
      sum += peak - previous;
      ++occurrences;
    }
    previous = peak;
  }
  // Odd harmonics are evenly spaced too, but at twice the lowest.
  const bool recurs = occurrences > 1 && guess < 1.5f * partials.hertz.front();
  return recurs ? sum / occurrences : partials.hertz.front();
}

bool is_mains(float hertz) noexcept {
  const auto near = [hertz](float mains) { return std::abs(hertz - mains) < 0.006f * mains; };
  return near(50) || near(60) || near(100) || near(120);
}

}  // namespace

HarmonicMethod::HarmonicMethod(double sample_rate)
    : samples_per_frame_(kAnalysisRate / static_cast<float>(sample_rate)),
      spectrum_(static_cast<std::size_t>(kLongestWindow * samples_per_frame_) + kHopSize) {}

Estimate HarmonicMethod::analyse(const Hop& hop, const TrackerSettings& settings) noexcept {
  spectrum_.push(hop);
  energy_.push(hop);
  follow_level();
  if (--hops_until_spectrum_ <= 0) take_spectrum(settings);

  // While an attack passes through the window, the spectrum is smeared and misleads.
  const float patience = std::max(0.2f * window_seconds_, 0.008f);
  const bool believed = estimate_.presence > 0.5f && seconds_steady_ > patience;
  const bool moved = seconds_steady_ < patience + 0.02f;
  estimate_.certainty = believed ? 0.97f : 0;
  estimate_.attack = seconds_since_rise_ < kOnsetHorizons.back() ? 1 : 0;
  for (std::size_t index = 0; index < kOnsetHorizons.size(); ++index)
    estimate_.onset[index] = seconds_since_rise_ < kOnsetHorizons[index] ? 1 : 0;
  if (moved) estimate_.onset.back() = 1;
  estimate_.age = std::min(seconds_since_rise_, seconds_steady_ + window_seconds_ / 2);
  return estimate_;
}

void HarmonicMethod::take_spectrum(const TrackerSettings& settings) noexcept {
  hops_until_spectrum_ = kHopsPerSpectrum;
  const float window = settings["window"] * samples_per_frame_;
  window_seconds_ = window / kAnalysisRate;
  const Partials partials =
      spectrum_.analyse(static_cast<std::size_t>(window), settings["peak_threshold"]);
  const float hertz = partials.hertz.empty() ? 0 : fundamental_of(partials);
  if (hertz < 20) {
    estimate_ = {};
    seconds_steady_ = 0;
    return;
  }
  follow_pitch(static_cast<float>(pitch_from_hertz(hertz, settings["reference"])));
  estimate_.clarity = spectrum_.harmonicity(hertz);
  const bool ended = level_ < peak_level_ - 22;
  const bool hum = is_mains(hertz) && estimate_.certainty == 0;
  estimate_.presence = estimate_.clarity > 0.7f && !ended && !hum ? 1 : 0;
}

void HarmonicMethod::follow_pitch(float pitch) noexcept {
  const auto note = static_cast<int>(std::lround(pitch));
  const float step = std::abs(pitch - estimate_.pitch);
  const bool steady = step < 0.25f && estimate_.presence > 0;
  seconds_steady_ = steady ? seconds_steady_ + kHopsPerSpectrum * kHopSeconds : 0;
  estimate_.pitch = pitch;
  estimate_.note = note;
}

// The window is too long to show a repeated note, so that is found in the level.
void HarmonicMethod::follow_level() noexcept {
  level_ = level_of(energy_.power(0, static_cast<std::size_t>(0.025f * kAnalysisRate)));
  seconds_since_rise_ = std::min(seconds_since_rise_ + kHopSeconds, 1.0f);
  peak_level_ = std::max(peak_level_ - 80 * kHopSeconds, level_);
  valley_level_ = std::min(valley_level_ + 80 * kHopSeconds, level_);
  if (level_ < valley_level_ + 1) {
    fallen_ = true;
  } else if (fallen_ && level_ > valley_level_ + kAttackDecibels) {
    fallen_ = false;
    seconds_since_rise_ = 0;
  }
}

}  // namespace sackbut::dsp::tracking

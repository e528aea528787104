#include "dsp/tracker/fast_method.h"

#include <algorithm>
#include <cmath>

#include "dsp/tracker/network.h"

namespace sackbut::dsp::tracking {
namespace {

// Long enough to measure within a cent, and short enough to follow vibrato.
constexpr float kFineSpan = 0.01f * kAnalysisRate;

// In a glissando no note is certain, but one period is still the one that is played.
float merit_of(const Verdict& verdict) noexcept {
  return std::ranges::max(verdict.note) + 0.3f * verdict.presence;
}

// In the top octaves a peak can fall between two lags and look lower than its double. Its odd
// multiples fall elsewhere, so one of them shows its true height.
float undoubled(const Curve& curve, float period) noexcept {
  if (period > 20 || period < 7) return period;
  const float height = climb(curve, period).height;
  for (const float halves : {3.0f, 5.0f, 7.0f}) {
    if (climb(curve, halves * period / 2).height > height - 0.015f) return period / 2;
  }
  return period;
}

}  // namespace

Estimate FastMethod::analyse(const Hop& hop, float reference, Isa isa) noexcept {
  ear_.push(hop, reference, isa);
  Verdict best{};
  float period = 0;
  for (const float lag : ear_.candidates()) {
    const Verdict verdict = judge(gather_evidence(ear_, lag, reference), isa);
    if (merit_of(verdict) <= merit_of(best)) continue;
    best = verdict;
    period = lag;
  }
  if (period == 0) return {};

  const Curve& steady = ear_.plain().correlogram.steady();
  period = undoubled(steady, period);
  const float pitch = pitch_of_lag(period, reference);
  const Peak peak = climb(steady, period);
  const bool settled = peak.height > 0.85f;
  const auto* likeliest = std::ranges::max_element(best.note);
  return {.pitch = settled ? pitch_of_lag(sharpen(steady, peak, kFineSpan), reference) : pitch,
          .clarity = std::max(peak.height, 0.0f),
          .presence = best.presence,
          .note = static_cast<int>(std::lround(pitch) + (likeliest - &best.note[1])),
          .certainty = *likeliest,
          .onset = best.onset,
          .attack = best.attack,
          .novelty = best.onset.back(),
          .age = best.age * kOnsetHorizons.back()};
}

}  // namespace sackbut::dsp::tracking

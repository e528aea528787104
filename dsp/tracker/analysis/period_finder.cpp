#include "dsp/tracker/analysis/period_finder.h"

#include <algorithm>
#include <cmath>

#include "dsp/tracker/analysis/cubic.h"

namespace sackbut::dsp::tracking {
namespace {

// In the top octaves a peak can fall between two lags and look lower than its double. Its odd
// multiples fall elsewhere, so one of them shows its true height.
Peak undoubled(const Curve& curve, Peak peak) noexcept {
  if (peak.lag > 26 || peak.lag < 7) return peak;
  for (const float halves : {3.0f, 5.0f, 7.0f}) {
    if (climb(curve, halves * peak.lag / 2).height > peak.height - 0.015f)
      return climb(curve, peak.lag / 2);
  }
  return peak;
}

}  // namespace

void Periodicity::push(const Hop& hop, Isa isa) noexcept {
  correlogram.push(hop, isa);
  energy.push(hop);
  brief_peaks.find(correlogram.brief());
  steady_peaks.find(correlogram.steady());
}

void PeriodFinder::push(const Hop& hop, float reference, Isa isa) noexcept {
  plain_.push(hop, isa);
  bright_.push(brighten(hop), isa);
  fresh_.push(cancel_held_note(), isa);
  bands_.push(hop);
  harmonics_.push(hop);

  const Curve& steady = plain_.correlogram.steady();
  Peak lead = plain_.steady_peaks.first_within(0.04f);
  if (lead.lag > 0) lead.lag = sharpen(steady, lead, 64);
  context_.push(lead, plain_.energy.power(0, whole_periods(context_.held_lag, 128)), reference);

  count_ = 0;
  propose(plain_.correlogram.brief(), plain_.brief_peaks.first_within(0.04f));
  propose(steady, plain_.steady_peaks.first_within(0.1f));
  propose(fresh_.correlogram.brief(), fresh_.brief_peaks.first_within(0.08f));
  propose(bright_.correlogram.steady(), bright_.steady_peaks.first_within(0.06f));
  propose(steady, plain_.steady_peaks.first_within(0.01f));
  propose(fresh_.correlogram.steady(), fresh_.steady_peaks.first_within(0.12f));
  propose(steady, plain_.steady_peaks.first_within(0.3f));
}

Hop PeriodFinder::brighten(const Hop& hop) noexcept {
  // Two first-order high-passes, near 150 and 900 Hz.
  Hop bright;
  for (std::size_t age = kHopSize; age-- > 0;) {
    lows_[0] += 0.06f * (hop[age] - lows_[0]);
    const float highs = hop[age] - lows_[0];
    lows_[1] += 0.3f * (highs - lows_[1]);
    bright[age] = highs - lows_[1];
  }
  return bright;
}

Hop PeriodFinder::cancel_held_note() const noexcept {
  const float* samples = plain_.correlogram.samples();
  const auto whole = static_cast<std::size_t>(context_.held_lag);
  const float fraction = context_.held_lag - static_cast<float>(whole);
  Hop rest;
  for (std::size_t age = 0; age < kHopSize; ++age)
    rest[age] = samples[age] - cubic_between(samples + age + whole, fraction);
  return rest;
}

void PeriodFinder::propose(const Curve& curve, Peak peak) noexcept {
  if (peak.height < 0.45f || count_ == candidates_.size()) return;
  peak = undoubled(curve, peak);
  const auto same = [&](float lag) { return std::abs(lag - peak.lag) < 0.04f * lag; };
  if (std::ranges::none_of(candidates(), same)) candidates_[count_++] = sharpen(curve, peak, 48);
}

}  // namespace sackbut::dsp::tracking

#include "dsp/tracker/model/fast_method.h"

#include <algorithm>
#include <cmath>

#include "dsp/tracker/model/chooser.h"

namespace sackbut::dsp::tracking {
namespace {

// Long enough to measure within a cent, and short enough to follow vibrato.
constexpr float kFineSpan = 0.01f * kAnalysisRate;

// The network may doubt a sound that is unlike any it has learnt. But a clear tone that is the
// loudest of the last seconds is neither an echo nor the band, and above G3 it is no hum.
bool is_surely_played(const Estimate& estimate, const Context& context) noexcept {
  return estimate.clarity > 0.98f && estimate.pitch > 55 &&
         context.level > context.lasting_peak - 2;
}

}  // namespace

Estimate FastMethod::analyse(const Hop& hop, float reference, Isa isa) noexcept {
  periods_.push(hop, reference, isa);
  const Choice choice = choose(periods_, reference, isa);
  turn_ = (turn_ + 1) % kStreams;
  Stream& stream = streams_[turn_];
  const Prediction prediction =
      stream.network.predict(gather_features(periods_, choice, stream.last_lag, reference), isa);
  stream.last_lag = choice.best.lag;
  if (choice.best.lag == 0) return {};

  const Curve& steady = periods_.plain().correlogram.steady();
  Estimate estimate = estimate_from(prediction, pitch_of_lag(choice.best.lag, reference));
  const Peak peak = climb(steady, choice.best.lag);
  estimate.clarity = std::max(peak.height, 0.0f);
  if (peak.height > 0.85f)
    estimate.pitch = pitch_of_lag(sharpen(steady, peak, kFineSpan), reference);
  if (is_surely_played(estimate, periods_.context()))
    estimate.presence = std::max(estimate.presence, 0.9f);
  return estimate;
}

}  // namespace sackbut::dsp::tracking

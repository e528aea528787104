// The tracker's own ear, for training the chooser.

#include <cstddef>
#include <cstdint>
#include <memory>

#include "dsp/core/denormals.h"
#include "dsp/tracker/analysis/front_end.h"
#include "dsp/tracker/model/features.h"

using namespace sackbut::dsp;

extern "C" std::size_t period_feature_count() { return tracking::kPeriodFeatureCount; }

// Writes a row for each candidate of each wanted hop: the hop, the pitch and the features.
// Returns the number of rows.
extern "C" std::size_t features(const float* samples, std::size_t hops, const std::uint8_t* wanted,
                                float* rows) {
  constexpr float kReference = 440;
  const FlushDenormals flush;
  tracking::FrontEnd front_end(48000);
  const auto periods = std::make_unique<tracking::PeriodFinder>();
  std::size_t count = 0;
  for (std::size_t hop = 0; hop < hops; ++hop) {
    while (!front_end.push(*samples++)) continue;
    periods->push(front_end.hop(), kReference, Isa::c);
    if (wanted[hop] == 0) continue;
    for (const float lag : periods->candidates()) {
      *rows++ = static_cast<float>(hop);
      *rows++ = tracking::pitch_of_lag(lag, kReference);
      for (const float value : tracking::features_at(*periods, lag, kReference)) *rows++ = value;
      ++count;
    }
  }
  return count;
}

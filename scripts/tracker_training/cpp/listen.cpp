// The tracker's own ear and chooser, for training the network.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "dsp/core/denormals.h"
#include "dsp/tracker/analysis/front_end.h"
#include "dsp/tracker/model/chooser.h"
#include "dsp/tracker/model/memory.h"

using namespace sackbut::dsp;

extern "C" std::size_t feature_count() { return tracking::kFrameFeatureCount; }

// For the last of every kStreams hops: the chosen pitch or 0, and its features
// in whole multiples of `step`.
extern "C" void hear(const float* samples, std::size_t frames, float step, float* pitches,
                     std::int8_t* features) {
  constexpr float kReference = 440;
  const FlushDenormals flush;
  tracking::FrontEnd front_end(48000);
  const auto periods = std::make_unique<tracking::PeriodFinder>();
  float lag = 0;
  for (std::size_t frame = 0; frame < frames; ++frame) {
    for (std::size_t hop = 0; hop < tracking::kStreams; ++hop) {
      while (!front_end.push(*samples++)) continue;
      periods->push(front_end.hop(), kReference, Isa::c);
    }
    const tracking::Choice choice = tracking::choose(*periods, kReference, Isa::c);
    for (const float value : tracking::gather_features(*periods, choice, lag, kReference))
      *features++ = static_cast<std::int8_t>(std::rint(std::clamp(value / step, -127.0f, 127.0f)));
    lag = choice.best.lag;
    pitches[frame] = lag > 0 ? tracking::pitch_of_lag(lag, kReference) : 0;
  }
}

// The tracker's own ear and chooser, for training the network.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>

#include "dsp/denormals.h"
#include "dsp/tracker/chooser.h"
#include "dsp/tracker/front_end.h"

using namespace sackbut::dsp;

extern "C" std::size_t evidence_size() { return tracking::kEvidenceSize; }

// For each hop: the chosen pitch or 0, and its evidence in whole multiples of `step`.
extern "C" void hear(const float* samples, std::size_t hops, float step, float* pitches,
                     std::int8_t* evidence) {
  constexpr float kReference = 440;
  const FlushDenormals flush;
  tracking::FrontEnd front_end(48000);
  const auto ear = std::make_unique<tracking::Ear>();
  float lag = 0;
  for (std::size_t hop = 0; hop < hops; ++hop) {
    while (!front_end.push(*samples++)) continue;
    ear->push(front_end.hop(), kReference, Isa::c);
    const tracking::Choice choice = tracking::choose(*ear, kReference, Isa::c);
    for (const float value : tracking::gather_evidence(*ear, choice, lag, kReference))
      *evidence++ = static_cast<std::int8_t>(std::rint(std::clamp(value / step, -127.0f, 127.0f)));
    lag = choice.best.lag;
    pitches[hop] = lag > 0 ? tracking::pitch_of_lag(lag, kReference) : 0;
  }
}

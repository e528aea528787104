// The tracker's own ear, for training the chooser.

#include <cstddef>
#include <cstdint>
#include <memory>

#include "dsp/denormals.h"
#include "dsp/tracker/evidence.h"
#include "dsp/tracker/front_end.h"

using namespace sackbut::dsp;

extern "C" std::size_t glance_size() { return tracking::kGlanceSize; }

// Writes a row for each candidate of each wanted hop: the hop, the pitch and the glance.
// Returns the number of rows.
extern "C" std::size_t glances(const float* samples, std::size_t hops, const std::uint8_t* wanted,
                               float* rows) {
  constexpr float kReference = 440;
  const FlushDenormals flush;
  tracking::FrontEnd front_end(48000);
  const auto ear = std::make_unique<tracking::Ear>();
  std::size_t count = 0;
  for (std::size_t hop = 0; hop < hops; ++hop) {
    while (!front_end.push(*samples++)) continue;
    ear->push(front_end.hop(), kReference, Isa::c);
    if (wanted[hop] == 0) continue;
    for (const float lag : ear->candidates()) {
      *rows++ = static_cast<float>(hop);
      *rows++ = tracking::pitch_of_lag(lag, kReference);
      for (const float value : tracking::glance_at(*ear, lag, kReference)) *rows++ = value;
      ++count;
    }
  }
  return count;
}

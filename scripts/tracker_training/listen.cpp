// The tracker's own ear, as a library for the training script.

#include <cstddef>
#include <cstdint>
#include <memory>

#include "dsp/denormals.h"
#include "dsp/tracker/evidence.h"
#include "dsp/tracker/front_end.h"

using namespace sackbut::dsp;

extern "C" std::size_t evidence_size() { return tracking::kEvidenceSize; }

// Writes a row for each candidate of each wanted hop: the hop, the pitch and the evidence.
// Returns the number of rows.
extern "C" std::size_t hear(const float* samples, std::size_t hops, const std::uint8_t* wanted,
                            float* rows) {
  constexpr float kReference = 440;
  const FlushDenormals flush;
  tracking::FrontEnd front_end(tracking::kAnalysisRate);
  const auto ear = std::make_unique<tracking::Ear>();
  std::size_t count = 0;
  for (std::size_t hop = 0; hop < hops; ++hop) {
    while (!front_end.push(*samples++)) continue;
    ear->push(front_end.hop(), kReference, Isa::c);
    if (wanted[hop] == 0) continue;
    for (const float lag : ear->candidates()) {
      *rows++ = static_cast<float>(hop);
      *rows++ = tracking::pitch_of_lag(lag, kReference);
      for (const float value : tracking::gather_evidence(*ear, lag, kReference)) *rows++ = value;
      ++count;
    }
  }
  return count;
}

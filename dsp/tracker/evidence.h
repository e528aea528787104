#pragma once

#include <array>
#include <cstddef>

#include "dsp/tracker/ear.h"

namespace sackbut::dsp::tracking {

constexpr std::size_t kEvidenceSize = 155;
using Evidence = std::array<float, kEvidenceSize>;

// Everything that speaks for or against one period. Levels appear only as ratios, so the gain of
// the microphone does not matter. After any change here, or in the Ear, run scripts/train-tracker.
Evidence gather_evidence(const Ear& ear, float lag, float reference) noexcept;

}  // namespace sackbut::dsp::tracking

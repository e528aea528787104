#pragma once

#include <array>

#include "dsp/kernels/isa.h"
#include "dsp/tracker/evidence.h"

namespace sackbut::dsp::tracking {

// What a period turned out to mean, in the performances that the network learnt from. Each is a
// chance, and is explained at the Estimate.
struct Verdict {
  std::array<float, 3> note;  // the semitone below the nearest, the nearest, and the one above
  float presence;
  std::array<float, kOnsetHorizons.size()> onset;
  float attack;
  float age;  // as a share of the longest horizon
};

Verdict judge(const Evidence& evidence, Isa isa) noexcept;

}  // namespace sackbut::dsp::tracking

#pragma once

#include "dsp/tracker/ear.h"

namespace sackbut::dsp::tracking {

// The Ear proposes a few periods, and a small network says how likely each is to be the note. So a
// clean attack is believed within two or three periods, and a scoop or a doubtful octave waits.
class FastMethod {
 public:
  Estimate analyse(const Hop& hop, float reference, Isa isa) noexcept;

 private:
  Ear ear_;
};

}  // namespace sackbut::dsp::tracking

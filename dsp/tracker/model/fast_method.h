#pragma once

#include <array>
#include <cstddef>

#include "dsp/tracker/analysis/period_finder.h"
#include "dsp/tracker/model/network.h"

namespace sackbut::dsp::tracking {

// The PeriodFinder proposes a few periods, one is chosen, and a network says which note it means
// and whether to send it yet. So a clean attack is believed at once, and a scoop or a doubtful
// octave waits.
class FastMethod {
 public:
  Estimate analyse(const Hop& hop, float reference, Isa isa) noexcept;

 private:
  struct Stream {
    Network network;
    float last_lag = 0;
  };

  PeriodFinder periods_;
  std::array<Stream, kStreams> streams_;
  std::size_t turn_ = 0;
};

}  // namespace sackbut::dsp::tracking

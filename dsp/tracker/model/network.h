#pragma once

#include <array>

#include "dsp/core/isa.h"
#include "dsp/tracker/model/features.h"
#include "dsp/tracker/model/memory.h"
#include "dsp/tracker/model/prediction.h"

namespace sackbut::dsp::tracking {

// A small recurrent network. It remembers how this attack has gone so far, and how the player's
// last ones went.
class Network {
 public:
  // Call it at every kStreams-th hop.
  Prediction predict(const FrameFeatures& features, Isa isa) noexcept;

 private:
  std::array<Memory, 3> memories_{};  // of each block
};

}  // namespace sackbut::dsp::tracking

#pragma once

#include "dsp/kernels/isa.h"
#include "dsp/tracker/evidence.h"
#include "dsp/tracker/memory.h"
#include "dsp/tracker/verdict.h"

namespace sackbut::dsp::tracking {

// A small recurrent network. It remembers how this attack has gone so far, and how the player's
// last ones went.
class Network {
 public:
  // Call it at every hop.
  Verdict judge(const Evidence& evidence, Isa isa) noexcept;

 private:
  Memory first_memory_{};
  Memory second_memory_{};
};

}  // namespace sackbut::dsp::tracking

#pragma once

#include "dsp/tracker/correlogram.h"

namespace sackbut::dsp::tracking {

class FastMethod {
 public:
  Estimate analyse(const Hop& hop, float reference, Isa isa) noexcept;
  void clear() noexcept { sound_.clear(); }

 private:
  Correlogram sound_;
};

}  // namespace sackbut::dsp::tracking

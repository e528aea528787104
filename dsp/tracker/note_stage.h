#pragma once

#include <optional>

#include "dsp/tracker/analysis.h"
#include "dsp/tracker/performer.h"

namespace sackbut::dsp::tracking {

// Decides when notes begin and end.
class NoteStage {
 public:
  void step(const Estimate& estimate, const Hop& hop, const Outlet& outlet) noexcept;
  void stop(const Outlet& outlet) noexcept;

  Performer& performer() noexcept { return performer_; }
  float lag_seconds() const noexcept { return lag_; }

 private:
  Performer performer_;
  std::optional<int> note_;
  float power_ = 0;
  int hops_unheard_ = 0;
  float lag_ = 0;
};

}  // namespace sackbut::dsp::tracking

#include "dsp/tracker/fast_method.h"

#include <cmath>

namespace sackbut::dsp::tracking {

Estimate FastMethod::analyse(const Hop& hop, float /*reference*/, Isa isa) noexcept {
  sound_.push(hop, isa);
  Records records;
  records.find(sound_.steady());
  const Peak peak = records.first_within(0.06f);
  if (peak.lag == 0) return {};
  const float hertz = kAnalysisRate / sharpen(sound_.steady(), peak, kLags);
  const Peak before = climb(sound_.brief(6), peak.lag);
  const bool settled = before.height > 0.9f && std::abs(before.lag / peak.lag - 1) < 0.01f;
  return {hertz, hertz, peak.height, settled ? peak.height : 0.5f * peak.height, {}, 0.03f};
}

}  // namespace sackbut::dsp::tracking

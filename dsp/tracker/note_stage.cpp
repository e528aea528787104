#include "dsp/tracker/note_stage.h"

#include <cmath>

#include "dsp/units.h"

namespace sackbut::dsp::tracking {

void NoteStage::step(const Estimate& estimate, const Hop& hop, const Outlet& outlet) noexcept {
  const TrackerSettings& settings = outlet.settings;
  for (const float sample : hop) power_ += 0.005f * (sample * sample - power_);
  const float level = 10 * std::log10(power_ + 1e-12f);
  const bool heard = level > settings["gate"] && estimate.hertz >= settings["min_freq"] &&
                     estimate.hertz <= settings["max_freq"] && estimate.clarity > 0.7f;
  hops_unheard_ = heard ? 0 : hops_unheard_ + 1;
  if (!heard) {
    if (note_ && hops_unheard_ > hops_in(0.03f)) stop(outlet);
    return;
  }
  const auto pitch = static_cast<float>(pitch_from_hertz(estimate.hertz, settings["reference"]));
  const bool moved = !note_ || std::abs(pitch - static_cast<float>(*note_)) > 0.7f;
  if (moved && estimate.certainty > 0.9f) {
    note_ = static_cast<int>(std::lround(pitch));
    performer_.start(*note_, pitch, level, outlet);
    lag_ = estimate.age;
  } else if (!moved) {
    performer_.follow(pitch, level, outlet);
  }
}

void NoteStage::stop(const Outlet& outlet) noexcept {
  performer_.end(outlet);
  note_.reset();
  lag_ = static_cast<float>(hops_unheard_) * kHopSeconds;
}

}  // namespace sackbut::dsp::tracking

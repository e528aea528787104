#include "dsp/tracker/hindsight/observer.h"

#include <cmath>

namespace sackbut::dsp::tracking {

Observer::Observer(double sample_rate, const TrackerSettings& settings, Isa isa)
    : settings_(settings), isa_(isa), front_end_(sample_rate) {}

std::optional<Observation> Observer::push(float sample) {
  if (!front_end_.push(tamed(sample))) return std::nullopt;
  return observe(front_end_.hop());
}

Observation Observer::observe(const Hop& hop) {
  const float tuning = notes_.tuning();
  const Estimate estimate = method_.analyse(hop, notes_.reference(settings_), isa_);
  notes_.step(estimate, hop, {settings_, {}, 0, unsent_});
  const auto [lowest, highest] = std::ranges::minmax(hop);
  const float peak = std::max(-lowest, highest);
  if (estimate.pitch == 0 || notes_.level() < settings_["gate"] - kGateHysteresis)
    return {.level = notes_.level(), .peak = peak};
  return {.pitch = estimate.pitch + tuning,
          .presence = estimate.presence,
          .clarity = estimate.clarity,
          .certainty = estimate.certainty,
          .novelty = estimate.novelty,
          .attack = estimate.attack,
          .age = estimate.age,
          .level = notes_.level(),
          .peak = peak};
}

}  // namespace sackbut::dsp::tracking

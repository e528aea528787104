#include "dsp/core/taper.h"

#include <algorithm>
#include <cmath>

namespace sackbut::dsp {

float constrain(const Parameter& parameter, double value) noexcept {
  if (parameter.kind != Kind::number) value = std::round(value);
  // Adding zero turns -0 into 0.
  return static_cast<float>(std::clamp<double>(value, parameter.min, parameter.max)) + 0.0f;
}

float value_at(const Parameter& parameter, double position) noexcept {
  double share = std::clamp(position, 0.0, 1.0);
  switch (parameter.taper) {
    case Taper::logarithmic:
      return constrain(parameter,
                       parameter.min * std::pow(double{parameter.max} / parameter.min, share));
    case Taper::cubic:
      share = share * share * share;
      break;
    case Taper::fader:
      share = std::sqrt(share);
      break;
    case Taper::linear:
      break;
  }
  return constrain(parameter,
                   parameter.min + share * (double{parameter.travel_end()} - parameter.min));
}

float position_of(const Parameter& parameter, double value) noexcept {
  if (parameter.max <= parameter.min) return 0;
  value = std::clamp<double>(value, parameter.min, parameter.travel_end());
  const double share = (value - parameter.min) / (double{parameter.travel_end()} - parameter.min);
  switch (parameter.taper) {
    case Taper::logarithmic:
      return static_cast<float>(std::log(value / parameter.min) /
                                std::log(double{parameter.max} / parameter.min));
    case Taper::cubic:
      return static_cast<float>(std::cbrt(share));
    case Taper::fader:
      return static_cast<float>(share * share);
    case Taper::linear:
      break;
  }
  return static_cast<float>(share);
}

}  // namespace sackbut::dsp

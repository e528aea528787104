#include "dsp/instruments/calibration.h"

#include <algorithm>
#include <cmath>

namespace sackbut::dsp::models {
namespace {

#include "dsp/instruments/calibration.inc"

// Interpolates between the corrections that `read` finds in neighbouring items.
template <typename Items, typename Read>
Correction blend(const Items& items, double position, Read read) noexcept {
  const std::size_t last = items.size() - 1;
  position = std::clamp(position, 0.0, static_cast<double>(last));
  const auto index = static_cast<std::size_t>(position);
  const auto share = static_cast<float>(position - static_cast<double>(index));
  const Correction below = read(items[index]);
  const Correction above = read(items[std::min(index + 1, last)]);
  return {std::lerp(below.cents, above.cents, share),
          std::lerp(below.decibels, above.decibels, share)};
}

}  // namespace

Correction Curve::at(double pitch, double force) const noexcept {
  return blend(points, (pitch - first_note) / step, [force](const Point& point) {
    return blend(point, force * static_cast<double>(point.size() - 1), std::identity());
  });
}

std::span<const Curve> curves_of(std::string_view model) {
  const auto matches = [model](const Curve& curve) { return curve.model == model; };
  const Curve* first = std::ranges::find_if(kCurves, matches);
  return {first, std::find_if_not(first, std::end(kCurves), matches)};
}

}  // namespace sackbut::dsp::models

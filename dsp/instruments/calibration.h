#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <string_view>

namespace sackbut::dsp::models {

// A note of this velocity is this loud, in dBFS RMS, unless its peak would be too high.
constexpr double kReferenceVelocity = 0.8;
constexpr double kReferenceLevel = -20;
constexpr double kReferencePeak = 0.45;
constexpr double kSpikyPeak = 1.2;  // before it is rounded

// What a model needs to be in tune and at the reference level.
struct Correction {
  float cents = 0;
  float decibels = 0;
};

// The corrections at one pitch, for equal steps of force from 0 to 1.
using Point = std::array<Correction, 3>;

// The corrections of one variant of a model, at equal steps of pitch.
struct Curve {
  std::string_view model;
  int first_note = 0;
  int step = 1;
  std::span<const Point> points;

  // Interpolated between points, and level beyond the ends.
  Correction at(double pitch, double force) const noexcept;
};

// The measured curves of a model, by variant.
std::span<const Curve> curves_of(std::string_view model);

}  // namespace sackbut::dsp::models

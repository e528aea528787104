#pragma once

#include <array>
#include <cmath>
#include <cstddef>

// The network's memory. At each turn a unit moves towards a value, as far as its gate lets it.
namespace sackbut::dsp::tracking {

// Neighbouring hops are so alike that the network learns from every third, three times as fast. To
// answer at every hop all the same, it keeps three memories, which take turns.
constexpr std::size_t kStreams = 3;

constexpr std::size_t kMemorySize = 80;
using Memory = std::array<float, kMemorySize>;

// The share of the way that each unit goes when its gate is wide open: from all of it, down to what
// takes a few seconds.
constexpr Memory kMemoryRates = [] {
  Memory rates{};
  float rate = 1 / 0.93f;
  for (float& each : rates) each = rate *= 0.93f;
  return rates;
}();

// From 0 to 1.
inline float opening_of(float gate) noexcept {
  return 0.5f + 0.5f * gate / std::sqrt(1 + gate * gate);
}

}  // namespace sackbut::dsp::tracking

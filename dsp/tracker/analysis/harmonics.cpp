#include "dsp/tracker/analysis/harmonics.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "dsp/tracker/analysis/energy.h"

namespace sackbut::dsp::tracking {
namespace {

using PerHarmonic = std::array<float, Harmonics::kCount>;

// Goertzel's filter for each harmonic.
struct Resonators {
  void push(float sample, const PerHarmonic& feedback) noexcept {
#pragma GCC unroll 1  // unrolled, it would not be vectorised
    for (std::size_t index = 0; index < Harmonics::kCount; ++index) {
      const float next = sample - second[index] + feedback[index] * first[index];
      second[index] = first[index];
      first[index] = next;
    }
  }

  std::complex<float> sum(std::size_t index, std::complex<float> turn) const noexcept {
    return first[index] - std::conj(turn) * second[index];
  }

  PerHarmonic first{}, second{};
};

}  // namespace

void Harmonics::push(const Hop& hop) noexcept {
  for (std::size_t age = kHopSize; age-- > 0;) samples_.push(hop[age]);
}

std::array<Harmonics::Harmonic, Harmonics::kCount> Harmonics::measure(float lag) const noexcept {
  constexpr float kHighest = 0.45f;  // cycles a sample
  const std::size_t span = std::min(whole_periods(lag, 64), kLags + 1);
  const auto length = static_cast<float>(span);
  const float angle = 2 * std::numbers::pi_v<float> / lag;

  std::array<std::complex<float>, kCount> turns;
  PerHarmonic feedback;
  for (std::size_t index = 0; index < kCount; ++index) {
    turns[index] = std::polar(1.0f, angle * static_cast<float>(index + 1));
    feedback[index] = 2 * turns[index].real();
  }
  Resonators latest;
  Resonators previous;
  Resonators before;
  for (std::size_t age = span; age-- > 0;) {
    latest.push(samples_[age], feedback);
    previous.push(samples_[age + span], feedback);
    before.push(samples_[age + span + kGap], feedback);
  }

  std::array<Harmonic, kCount> harmonics{};
  const float scale = 2 / (length * length);
  for (std::size_t index = 0; index < kCount; ++index) {
    const auto number = static_cast<float>(index + 1);
    if (number > kHighest * lag) break;
    const std::complex<float> now = latest.sum(index, turns[index]);
    const float advance = angle * number * length;
    const float gained = std::arg(now * std::conj(previous.sum(index, turns[index]))) - advance;
    harmonics[index] = {scale * std::norm(now), scale * std::norm(before.sum(index, turns[index])),
                        std::remainder(gained, 2 * std::numbers::pi_v<float>) / advance};
  }
  return harmonics;
}

}  // namespace sackbut::dsp::tracking

#include "dsp/instruments/resampler.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

namespace sackbut::dsp::models {
namespace {

constexpr int kFractionBits = 32;
constexpr std::uint64_t kWholeSample = std::uint64_t{1} << kFractionBits;
constexpr int kPhaseBits = 7;
constexpr std::size_t kPhases = 1U << kPhaseBits;
constexpr std::size_t kTapsPerRatio = 32;

// A sinc under a Blackman window. `time` is in input samples, and `width` is the window's.
double windowed_sinc(double time, double cutoff, double width) {
  const double angle = std::numbers::pi * time;
  const double turn = 2 * angle / width;
  const double window = 0.42 + 0.5 * std::cos(turn) + 0.08 * std::cos(2 * turn);
  return window * (time == 0 ? cutoff : std::sin(angle * cutoff) / angle);
}

// Separate sums let the compiler use vectors.
float convolve(const float* samples, const float* row, std::size_t taps, float share) noexcept {
  std::array<float, 4> sums{};
  for (std::size_t tap = 0; tap < taps; tap += sums.size()) {
    for (std::size_t lane = 0; lane < sums.size(); ++lane) {
      const float below = row[tap + lane];
      sums[lane] += samples[tap + lane] * (below + share * (row[taps + tap + lane] - below));
    }
  }
  return (sums[0] + sums[2]) + (sums[1] + sums[3]);
}

}  // namespace

Resampler::Resampler(double from_rate, double to_rate)
    : step_(static_cast<std::uint64_t>(std::llround(from_rate / to_rate * kWholeSample))) {
  const auto whole_ratio = static_cast<std::size_t>(std::ceil(from_rate / to_rate));
  taps_ = kTapsPerRatio * whole_ratio;
  samples_.resize(taps_ + (kMostFrames + 1) * whole_ratio);

  const double cutoff = to_rate < from_rate ? 0.88 * to_rate / from_rate : 1;
  const auto width = static_cast<double>(taps_);
  kernel_.reserve((kPhases + 1) * taps_);
  for (std::size_t phase = 0; phase <= kPhases; ++phase) {
    const double centre = width / 2 - 1 + static_cast<double>(phase) / kPhases;
    for (std::size_t tap = 0; tap < taps_; ++tap) {
      const double time = static_cast<double>(tap) - centre;
      kernel_.push_back(static_cast<float>(windowed_sinc(time, cutoff, width)));
    }
  }
}

void Resampler::reset() noexcept {
  position_ = 0;
  std::ranges::fill(samples_, 0.0f);
}

std::span<float> Resampler::input_for(std::size_t frames) noexcept {
  const auto count = static_cast<std::size_t>((position_ + step_ * frames) >> kFractionBits);
  const std::span<float> input = std::span(samples_).subspan(taps_, count);
  std::ranges::fill(input, 0.0f);
  return input;
}

void Resampler::add_to(std::span<float> out) noexcept {
  constexpr int kShareBits = kFractionBits - kPhaseBits;
  constexpr std::uint32_t kShares = 1U << kShareBits;
  for (float& sample : out) {
    position_ += step_;
    const auto fraction = static_cast<std::uint32_t>(position_);
    const float share = static_cast<float>(fraction % kShares) / static_cast<float>(kShares);
    sample += convolve(&samples_[position_ >> kFractionBits],
                       &kernel_[(fraction >> kShareBits) * taps_], taps_, share);
  }
  const auto used = static_cast<std::ptrdiff_t>(position_ >> kFractionBits);
  std::shift_left(samples_.begin(), samples_.begin() + used + static_cast<std::ptrdiff_t>(taps_),
                  used);
  position_ %= kWholeSample;
}

}  // namespace sackbut::dsp::models

#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

namespace sackbut::dsp::models {

// Converts one channel between any two rates with a windowed sinc. It asks for no sample before it
// needs it, so its only delay is half its taps, and it counts in integers, so its output does not
// depend on the lengths of the blocks.
class Resampler {
 public:
  static constexpr std::size_t kMostFrames = 32;

  Resampler(double from_rate, double to_rate);

  // After this many silent input samples the output is silent.
  std::size_t taps() const noexcept { return taps_; }
  void reset() noexcept;

  // The zeroed input that the next `frames` of output need, for the caller to add to.
  std::span<float> input_for(std::size_t frames) noexcept;
  // Adds those frames to `out`.
  void add_to(std::span<float> out) noexcept;

 private:
  std::uint64_t step_;  // input samples per output frame, with 32 bits of fraction
  std::uint64_t position_ = 0;
  std::size_t taps_;
  std::vector<float> kernel_;   // a row of taps for each phase
  std::vector<float> samples_;  // `taps_` of history, then the new input
};

}  // namespace sackbut::dsp::models

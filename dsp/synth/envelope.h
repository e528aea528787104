#pragma once

#include <algorithm>
#include <cmath>

#include "dsp/kernels/amplifier.h"

namespace sackbut::dsp {

// Starts and releases the lanes of an envelope. Both begin from the level that a lane has reached,
// so neither makes a step. Times are in frames, at least 1.
class Envelopes {
 public:
  struct Shape {
    float attack, decay;
    bool quadratic;
  };

  float level(std::size_t voice, float sustain) const noexcept {
    return lanes_.level(voice, 0, sustain);
  }

  void start(std::size_t voice, float from, float top, const Shape& shape) noexcept {
    const float attack = std::round(shape.attack);
    lanes_.age[voice] = -attack;
    lanes_.rise[voice] = top - from;
    lanes_.rise_rate[voice] = -1 / attack;
    lanes_.top[voice] = top;
    lanes_.fall_rate[voice] = 1 / shape.decay;
    lanes_.hold[voice] = top;
    lanes_.bow[voice] = shape.quadratic ? 1 : 0;
  }

  // A release that is already under way is only ever made shorter.
  void release(std::size_t voice, float sustain, float frames) noexcept {
    if (released(voice) && (lanes_.age[voice] + frames) * lanes_.fall_rate[voice] >= 1) return;
    lanes_.top[voice] = level(voice, sustain);
    lanes_.age[voice] = 0;
    lanes_.fall_rate[voice] = 1 / frames;
    lanes_.hold[voice] = 0;
  }

  // A straight line has the gentlest corners for its length.
  void cut(std::size_t voice, float sustain, float frames) noexcept {
    release(voice, sustain, frames);
    if (lanes_.age[voice] == 0) lanes_.bow[voice] = 0;
  }

  bool released(std::size_t voice) const noexcept { return lanes_.hold[voice] == 0; }
  bool finished(std::size_t voice) const noexcept {
    return released(voice) && lanes_.age[voice] * lanes_.fall_rate[voice] >= 1;
  }

  void advance(std::size_t frames) noexcept {
    constexpr float kOldest = 16e6f;  // past every segment, and still a whole number as a float
    for (float& age : lanes_.age) age = at_most(age + static_cast<float>(frames), kOldest);
  }

  const EnvelopeLanes& lanes() const noexcept { return lanes_; }

 private:
  EnvelopeLanes lanes_{};
};

}  // namespace sackbut::dsp

#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>

#include "dsp/core/block.h"

namespace sackbut::dsp {

// A length, a place in a loop, or one of the engine's frames.
using Frames = std::int64_t;

inline Frames whole_frames(double seconds, double sample_rate) noexcept {
  return std::llround(seconds * sample_rate);
}

// From 0 to `length` - 1, for negative frames too.
constexpr Frames wrapped(Frames frame, Frames length) noexcept {
  const Frames rest = frame % length;
  return rest < 0 ? rest + length : rest;
}

// The one crossfade of the looper: at the seam, a punch, a start, a stop and an undo.
class LoopFade {
 public:
  explicit LoopFade(double sample_rate) : frames_(whole_frames(0.01, sample_rate)) {}

  Frames frames() const noexcept { return frames_; }

  // Rises from 0 to 1 in the frames before `edge`, so that an attack on the edge itself is whole.
  float before(Frames edge, Frames frame) const noexcept {
    if (frame >= edge) return 1;
    if (frame <= edge - frames_) return 0;
    const float share = 1 - static_cast<float>(edge - frame) / static_cast<float>(frames_);
    return share * share * (3 - 2 * share);
  }

 private:
  Frames frames_;
};

// Room for one block.
struct BlockBuffer {
  alignas(32) std::array<float, kMaxBlock> left, right;

  StereoBlock first(Frames frames) noexcept {
    return {left.data(), right.data(), std::min(static_cast<std::size_t>(frames), kMaxBlock)};
  }
};

}  // namespace sackbut::dsp

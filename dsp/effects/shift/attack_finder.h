#pragma once

#include <algorithm>
#include <array>
#include <cstddef>

#include "dsp/effects/shift/history.h"
#include "dsp/effects/shift/spectrum.h"

namespace sackbut::dsp {

// Finds where the treble leaps above its recent peaks, to an eighth of a hop.
class AttackFinder {
 public:
  explicit AttackFinder(const FrameLayout& layout) : layout_(layout) { reset(); }

  // Once a hop. Tells whether the hop holds a new attack.
  bool listen(const std::array<History, 2>& input) noexcept {
    time_ = std::max(time_ - layout_.hop, layout_.ahead - layout_.size);
    const int length = layout_.hop / kSlices;
    bool found = false;
    for (int start = -layout_.hop; start < 0; start += length) {
      float energy = 0;
      for (const History& side : input) {
        const float* samples = side.end() + start;
        for (int frame = 0; frame < length; ++frame) {
          const float change = samples[frame] - samples[frame - 1];
          energy += change * change;
        }
      }
      // An attack that is still to be played gives way only to a far stronger one.
      const float leap = time_ > -layout_.hop ? 30 : 4;
      if (energy > leap * peak_ + 1e-10f) {
        found = found || time_ <= -layout_.hop;
        time_ = layout_.ahead + start;
      }
      peak_ = std::max(energy, kPeakKept * peak_);
    }
    return found;
  }

  // Of the latest attack, from the frame's centre.
  int time() const noexcept { return time_; }
  bool in_frame() const noexcept { return time_ > layout_.ahead - layout_.size; }

  void reset() noexcept {
    time_ = layout_.ahead - layout_.size;
    peak_ = 0;
  }

 private:
  static constexpr int kSlices = 8;
  // It halves in 43 ms, so the pulses of a low note are no attacks.
  static constexpr float kPeakKept = 0.99f;

  FrameLayout layout_;
  int time_ = 0;
  float peak_ = 0;
};

}  // namespace sackbut::dsp

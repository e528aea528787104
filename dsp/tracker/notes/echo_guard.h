#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "dsp/tracker/analysis/analysis.h"

namespace sackbut::dsp::tracking {

// A hall or a sympathetic string goes on sounding a note that has ended, for longer than either
// method remembers it. Such an echo has no onset, and it beats and fades.
class EchoGuard {
 public:
  // Call it at every hop. `level` is in decibels.
  void follow(std::optional<int> sounding, float level, float clarity) noexcept {
    constexpr float kSlowestFade = 12;  // decibels a second: a reverberation time of 5 s
    constexpr float kDeepestDip = 20;   // decibels that an echo can regain as its parts beat
    constexpr float kUnderNote = 3;     // decibels
    loudest_echo_ = std::min(loudest_echo_ - kSlowestFade * kHopSeconds, level + kDeepestDip);
    if (holds_steady(level)) loudest_echo_ = kSilence;
    if (sounding) {
      // A knock on the microphone leaves no echo of the note.
      if (clarity > 0.5f) loudest_echo_ = std::max(loudest_echo_, level - kUnderNote);
      last_note_ = *sounding;
    }
    may_be_echo_ = !sounding && level < loudest_echo_;
    depth_ = may_be_echo_ ? loudest_echo_ - level : 0;
  }

  // The decibels by which the sound is fainter than an echo of the last note may be.
  float depth() const noexcept { return depth_; }

  bool is_echo(const Estimate& estimate) const noexcept {
    constexpr float kLeastNovelty = 0.2f;
    return may_be_echo_ && estimate.note == last_note_ && estimate.novelty < kLeastNovelty;
  }

 private:
  static constexpr float kSilence = -120;

  // A forte-piano sounds like an end and an echo at first, but the player then keeps the level.
  bool holds_steady(float level) noexcept {
    constexpr float kWaver = 2;  // decibels
    constexpr int kHops = hops_in(0.35f);
    const bool moved = std::abs(level - steady_level_) > kWaver;
    if (moved) steady_level_ = level;
    steady_hops_ = moved ? 0 : std::min(steady_hops_ + 1, kHops);
    return steady_hops_ == kHops;
  }

  float loudest_echo_ = kSilence;
  float steady_level_ = kSilence;
  float depth_ = 0;
  int steady_hops_ = 0;
  int last_note_ = 0;
  bool may_be_echo_ = false;
};

}  // namespace sackbut::dsp::tracking

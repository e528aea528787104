#pragma once

#include <memory>

#include "dsp/core/fader.h"
#include "dsp/core/handover.h"
#include "dsp/looper/loop_audio.h"

namespace sackbut::dsp {

// What a loop plays. Its place follows from the engine's frame, so it cannot drift.
struct LoopPlan final : Handover {
  SharedLoop audio;   // null for silence
  Frames origin = 0;  // a frame at which a pass starts
  Frames begins = 0;  // it is silent until then
  bool reversed = false;
};

// Plays one loop on the audio thread, and crossfades from each plan to the next.
class LoopPlayer {
 public:
  LoopPlayer(double sample_rate, ReleaseQueue& releases)
      : fade_(sample_rate), releases_(releases) {}

  void adopt(std::unique_ptr<LoopPlan> plan) noexcept;
  Fader& fader() noexcept { return fader_; }
  bool active() const noexcept { return next_ || fade_left_ > 0 || (plan_ && plan_->audio); }

  void add_to(StereoBlock block, Frames frame) noexcept;

 private:
  void render(const LoopPlan* plan, Frames frame, StereoBlock block) const noexcept;
  void fade_from_old(Frames frame, StereoBlock block) noexcept;

  LoopFade fade_;
  ReleaseQueue& releases_;
  Fader fader_;
  std::unique_ptr<LoopPlan> old_, plan_, next_;  // `next_` waits for a crossfade to end
  Frames fade_left_ = 0;
};

}  // namespace sackbut::dsp

#pragma once

#include <vector>

#include "dsp/looper/loop_input.h"

namespace sackbut::dsp {

// The frames from the engine's making a sound until the player's answer to it reaches the engine.
struct RoundTrip {
  Frames audio = 0, midi = 0;
};

// The last seconds of the looper's source, with its latency taken out: what stands at a frame is
// what was played to the sound that the engine made at that frame. A press can so count for a
// moment that has passed.
class InputHistory {
 public:
  static constexpr double kSeconds = 4;
  static constexpr double kLongestRoundTripSeconds = 1;

  explicit InputHistory(double sample_rate);

  // With `live_only`, the source holds no synths.
  void set_latency(RoundTrip trip, bool live_only);
  // What is being taken out at present.
  Frames latency() const { return latency_; }

  // Whether the block comes right after the last one. If not, adding it forgets what was before.
  bool continues_with(const LoopInputBlock& block) const {
    return !started_ || block.frame == received_;
  }
  void add(const LoopInputBlock& block);

  // It has everything before this frame.
  Frames end() const { return end_; }
  // What it does not have is silence.
  void read(Frames frame, StereoBlock to) const;

 private:
  struct Ring {
    explicit Ring(Frames least_frames);
    std::size_t index(Frames frame) const { return static_cast<std::size_t>(frame) & mask; }

    std::size_t mask;
    std::vector<float> left, right;
  };

  Frames latency_for(const LoopInputBlock& block);
  void align_until(Frames end);

  double sample_rate_;
  LoopFade fade_;
  Ring arrived_, aligned_;
  RoundTrip trip_;
  bool live_only_ = false, started_ = false;
  Frames faded_in_by_ = 0, received_ = 0, begin_ = 0, end_ = 0;
  Frames latency_ = 0, old_latency_ = 0, changed_by_ = 0;
  float live_level_ = 0, dry_level_ = 0;
  bool synths_lead_ = false;
};

}  // namespace sackbut::dsp

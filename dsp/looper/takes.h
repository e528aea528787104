#pragma once

#include <limits>
#include <vector>

#include "dsp/looper/input_history.h"
#include "dsp/looper/loop_audio.h"

// The two ways in which sound gets into a loop. Either can be given an end that has already passed,
// and at any time gives a loop without a click that holds what it has so far.
namespace sackbut::dsp {

constexpr Frames kNoEnd = std::numeric_limits<Frames>::max() / 2;

// The recording that makes a loop, and gives it its length.
class FirstPass {
 public:
  FirstPass(double sample_rate, Frames start);

  Frames start() const { return start_; }
  Frames recorded() const { return audio_.length(); }
  const LoopAudio& audio() const { return audio_; }

  // Takes in what the history has before `end`.
  void advance(const InputHistory& history, Frames end);
  // Cut to this length, or filled up with silence.
  LoopAudio closed(Frames length, int cycles) const;

 private:
  LoopFade fade_;
  Frames start_;
  LoopAudio audio_;
  std::vector<float> lead_in_left_, lead_in_right_;  // what came just before the start
};

class Overdub {
 public:
  struct Settings {
    Frames origin = 0;  // a frame at which a pass starts
    bool reversed = false;
    float feedback = 1;
  };

  Overdub(const LoopAudio& base, Frames start, Settings settings);

  // From where the history ends.
  void set_feedback(float feedback, const InputHistory& history, Frames end);

  // Adds for good what is too old for a late press to take back.
  void advance(const InputHistory& history, Frames end);
  // With all that the history has before `end`.
  LoopAudio so_far(const InputHistory& history, Frames end) const;
  // The earliest end that it can still be given.
  Frames earliest_end() const { return done_ + fade_.frames(); }

 private:
  void add_until(const InputHistory& history, Frames until, Frames end);

  LoopFade fade_;
  Frames start_, done_;
  Settings settings_;
  float kept_;  // on its way to the feedback
  LoopAudio audio_;
};

}  // namespace sackbut::dsp

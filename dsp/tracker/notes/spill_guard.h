#pragma once

#include "dsp/tracker/analysis/analysis.h"

namespace sackbut::dsp::tracking {

// In the player's rests the microphone hears the band. The band is whatever is not periodic while
// the player plays, so its level can be measured, and a note at that level is likely one of its
// own. A player who is alone leaves next to nothing, and may play as softly as they like.
// The network knows this too, but it has only learnt from rests of a few seconds.
class SpillGuard {
 public:
  // Call it at every hop. `level` is in decibels, as are the members.
  void follow(const Estimate& estimate, float level) noexcept;

  // What to add to the NoteFinder's caution.
  float caution() const noexcept { return caution_; }

 private:
  float player_ = -120;
  float residue_ = -120;
  float latest_residue_ = -120;
  float floor_ = -120;
  float seconds_heard_ = 0;
  float caution_ = 0;
};

}  // namespace sackbut::dsp::tracking

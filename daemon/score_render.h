#pragma once

#include <functional>

#include "daemon/offline.h"
#include "daemon/sound_options.h"
#include "midi/score/score.h"

namespace sackbut::daemon {

struct RenderJob {
  config::Path path;
  AudioFormat format;  // its channels and length are filled in
  std::size_t period = dsp::kMaxBlock;
  double tail_seconds = kDefaultTailSeconds;
  // For each synth, whether the score's program and instrument changes may replace its sound.
  std::array<bool, dsp::kSynths> follows_score{true, true, true, true};
  Notify notify;
  std::function<void(double share)> progress;  // may throw, to give up
};

// Plays a score on a rig that has no engine yet, into an audio file. Throws
// std::runtime_error.
void render_score(const midi::Score& score, config::Rig& rig, const RenderJob& job);

}  // namespace sackbut::daemon

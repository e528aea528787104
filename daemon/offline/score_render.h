#pragma once

#include <functional>

#include "daemon/console/sound_options.h"
#include "daemon/offline/offline.h"
#include "midi/files/score.h"

namespace sackbut::daemon {

struct RenderJob {
  config::Path path;
  AudioFormat format;  // its channels and length are filled in
  std::size_t period = dsp::kMaxBlock;
  double tail_seconds = kDefaultTailSeconds;
  // For each synth, whether the score's program and instrument changes may replace its sound.
  std::array<bool, dsp::kSynths> follows_score{true, true, true, true};
  // If one is named, it plays the score as General MIDI, and the synths play nothing.
  std::string sound_font;
  Notify notify;
  std::function<void(double share)> progress;  // may throw, to give up
};

// Plays a score on an application that has no engine yet, into an audio file. Throws
// std::runtime_error.
void render_score(const midi::Score& score, config::Application& app, const RenderJob& job);

}  // namespace sackbut::daemon

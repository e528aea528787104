#pragma once

#include <cstdint>
#include <memory>

#include "dsp/core/handover.h"
#include "dsp/core/queue.h"
#include "dsp/looper/loop_fade.h"

namespace sackbut::dsp {

// How a sound came in, which decides how late it is.
enum class SoundPath : std::uint8_t { audio, midi, song };

// kMaxBlock frames of the looper's source, on their way to the control thread.
struct LoopInputBlock {
  Frames frame = 0;
  float live_peak = 0;  // of the microphone and the input
  float dry_peak = 0;   // of those and the synths
  SoundPath synths = SoundPath::midi;
  std::array<float, kMaxBlock> left{}, right{};
};

using LoopInputQueue = Queue<LoopInputBlock>;

// Has the engine feed the queue from then on.
struct LoopInput final : Handover {
  explicit LoopInput(std::shared_ptr<LoopInputQueue> fed) : queue(std::move(fed)) {}
  std::shared_ptr<LoopInputQueue> queue;
};

}  // namespace sackbut::dsp

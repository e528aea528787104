#pragma once

#include <array>
#include <memory>

#include "dsp/core/command.h"
#include "dsp/looper/loop_input.h"
#include "dsp/looper/loop_player.h"
#include "dsp/looper/looper_parameters.h"

namespace sackbut::dsp {

// The audio thread's part of the looper: it passes the source on, and plays the loops. The control
// thread records them from what is passed on; see Loop.
class Looper {
 public:
  // The places in the engine's block at which it listens, in their order.
  enum class Tap : std::uint8_t { after_input, after_mic, after_synths };

  Looper(double sample_rate, ReleaseQueue& releases);

  // A `unit` below kLoops is a loop, and any other the looper itself.
  void set(std::size_t unit, std::size_t index, float value) noexcept;
  void apply(const InstallLoop& command) noexcept;
  void apply(const InstallLoopInput& command) noexcept;

  // A player has started a note on a synth.
  void hear_note(SoundPath path, std::uint64_t frame) noexcept;

  // No block may cross the grid of kMaxBlock frames.
  void listen(Tap tap, StereoBlock block, std::uint64_t frame) noexcept {
    if (input_) take_tap(tap, block, frame % kMaxBlock);
  }
  // Listens to the mix, and adds the loops to it.
  void process(StereoBlock block, std::uint64_t frame, bool song_rolls) noexcept {
    if (input_) run(block, static_cast<Frames>(frame), song_rolls);
  }

  bool playing() const noexcept;

 private:
  void take_tap(Tap tap, StereoBlock block, std::size_t offset) noexcept;
  void add_to_source(Ramp& weight, StereoBlock block, std::size_t offset) noexcept;
  void run(StereoBlock block, Frames frame, bool song_rolls) noexcept;

  double sample_rate_;
  ReleaseQueue& releases_;
  std::array<LoopPlayer, kLoops> players_;
  std::array<Values<kLoopParameters>, kLoops> values_;
  std::unique_ptr<LoopInput> input_;  // null until the looper is used
  // The source is a sum of these.
  Ramp after_input_, after_mic_, mix_{1};
  LoopInputBlock block_;
  SoundPath last_note_ = SoundPath::song;
  Frames last_note_at_ = 0;
};

}  // namespace sackbut::dsp

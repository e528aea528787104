#include "dsp/looper/looper.h"

#include <algorithm>
#include <utility>

#include "dsp/core/peak.h"

namespace sackbut::dsp {

Looper::Looper(double sample_rate, ReleaseQueue& releases)
    : sample_rate_(sample_rate),
      releases_(releases),
      players_{{{sample_rate, releases},
                {sample_rate, releases},
                {sample_rate, releases},
                {sample_rate, releases}}} {}

void Looper::set(std::size_t unit, std::size_t index, float value) noexcept {
  const int frames = input_ ? frames_in(kSmoothingSeconds, sample_rate_) : 0;
  if (unit < kLoops) {
    Values<kLoopParameters>& values = values_[unit];
    values.set(index, value);
    players_[unit].fader().set({gain_from_level(values["level"]), values["pan"]}, frames);
  } else if (index == Values<kLooperParameters>::index("source")) {
    const auto is = [value](LoopSource source) {
      return static_cast<int>(value) == static_cast<int>(source) ? 1.0f : 0.0f;
    };
    // The microphone is what its strip has added to the input.
    after_input_.move_to(is(LoopSource::input) - is(LoopSource::mic), frames);
    after_mic_.move_to(is(LoopSource::mic), frames);
    mix_.move_to(is(LoopSource::mix), frames);
  }
}

void Looper::apply(const InstallLoop& command) noexcept {
  players_[command.loop].adopt(std::unique_ptr<LoopPlan>(command.plan));
}

void Looper::apply(const InstallLoopInput& command) noexcept {
  releases_.release(std::exchange(input_, std::unique_ptr<LoopInput>(command.input)));
  // It starts in the middle of whatever is sounding.
  for (Ramp* weight : {&after_input_, &after_mic_, &mix_})
    weight->move_to(std::exchange(*weight, Ramp()).target(), frames_in(0.002, sample_rate_));
}

void Looper::hear_note(SoundPath path, std::uint64_t frame) noexcept {
  last_note_ = path;
  last_note_at_ = static_cast<Frames>(frame);
}

bool Looper::playing() const noexcept { return std::ranges::any_of(players_, &LoopPlayer::active); }

void Looper::take_tap(Tap tap, StereoBlock block, std::size_t offset) noexcept {
  if (tap == Tap::after_input) return add_to_source(after_input_, block, offset);
  if (tap == Tap::after_mic) add_to_source(after_mic_, block, offset);
  float& peak = tap == Tap::after_mic ? block_.live_peak : block_.dry_peak;
  peak =
      std::max({peak, peak_of({block.left, block.frames}), peak_of({block.right, block.frames})});
}

void Looper::add_to_source(Ramp& weight, StereoBlock block, std::size_t offset) noexcept {
  if (weight.rests_at(0)) return;
  const Ramp gain = weight;
  for (const auto& [from, to] :
       {std::pair{block.left, &block_.left[offset]}, {block.right, &block_.right[offset]}}) {
    for (int frame = 0; frame < static_cast<int>(block.frames); ++frame)
      to[frame] += from[frame] * gain.value_after(frame);
  }
  weight.skip(block.frames);
}

void Looper::run(StereoBlock block, Frames frame, bool song_rolls) noexcept {
  constexpr double kPlayerRestsSeconds = 4;  // after which the synths are taken for the song's
  const std::size_t offset = static_cast<std::size_t>(frame) % kMaxBlock;
  add_to_source(mix_, block, offset);
  if (offset + block.frames == kMaxBlock) {
    block_.frame = frame - static_cast<Frames>(offset);
    const bool rests =
        block_.frame - last_note_at_ > whole_frames(kPlayerRestsSeconds, sample_rate_);
    block_.synths = song_rolls && rests ? SoundPath::song : last_note_;
    input_->queue->push({&block_, 1});  // the reader sees from the frames if one is lost
    block_ = {};
  }
  for (LoopPlayer& player : players_) player.add_to(block, frame);
}

}  // namespace sackbut::dsp

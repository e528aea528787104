#include "dsp/looper/loop_player.h"

#include <algorithm>
#include <utility>

namespace sackbut::dsp {

void LoopPlayer::adopt(std::unique_ptr<LoopPlan> plan) noexcept {
  if (!active()) fader_.finish_ramps();
  releases_.release(std::exchange(next_, std::move(plan)));
}

void LoopPlayer::add_to(StereoBlock block, Frames frame) noexcept {
  while (block.frames > 0 && active()) {
    if (next_ && fade_left_ == 0) {
      old_ = std::exchange(plan_, std::move(next_));
      fade_left_ = fade_.frames();
    }
    const auto rest = static_cast<Frames>(block.frames);
    BlockBuffer buffer;
    const StereoBlock sound = buffer.first(fade_left_ > 0 ? std::min(fade_left_, rest) : rest);
    render(plan_.get(), frame, sound);
    if (fade_left_ > 0) fade_from_old(frame, sound);
    fader_.mix(sound.left, sound.right, block.part(0, sound.frames), {});
    block = block.part(sound.frames, block.frames - sound.frames);
    frame += static_cast<Frames>(sound.frames);
  }
}

void LoopPlayer::render(const LoopPlan* plan, Frames frame, StereoBlock block) const noexcept {
  if (plan == nullptr || !plan->audio) {
    std::fill_n(block.left, block.frames, 0.0f);
    std::fill_n(block.right, block.frames, 0.0f);
    return;
  }
  plan->audio->read(frame - plan->origin, block, plan->reversed);
  for (std::size_t at = 0; at < block.frames && frame < plan->begins; ++at, ++frame) {
    const float gain = fade_.before(plan->begins, frame);
    block.left[at] *= gain;
    block.right[at] *= gain;
  }
}

// Where both plans play the same, as while an overdub is added elsewhere, not a bit changes.
void LoopPlayer::fade_from_old(Frames frame, StereoBlock block) noexcept {
  BlockBuffer old;
  render(old_.get(), frame, old.first(static_cast<Frames>(block.frames)));
  for (std::size_t at = 0; at < block.frames; ++at) {
    const float share = fade_.before(fade_left_--, 0);
    block.left[at] = old.left[at] + share * (block.left[at] - old.left[at]);
    block.right[at] = old.right[at] + share * (block.right[at] - old.right[at]);
  }
  if (fade_left_ == 0) releases_.release(std::move(old_));
}

}  // namespace sackbut::dsp

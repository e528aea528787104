#include "dsp/synth/strip.h"

#include <cmath>
#include <numbers>

namespace sackbut::dsp {
namespace {

void add_side(std::span<const float> mono, const Ramp gain, const Ramp share,
              float* __restrict main, float* __restrict send) {
  const int frames = static_cast<int>(mono.size());
  if (share.rests_at(0) && !gain.moving()) {
    for (int frame = 0; frame < frames; ++frame) main[frame] += mono[frame] * gain.target();
    return;
  }
  for (int frame = 0; frame < frames; ++frame) main[frame] += mono[frame] * gain.value_after(frame);
  if (share.rests_at(0)) return;
  for (int frame = 0; frame < frames; ++frame) {
    send[frame] += mono[frame] * gain.value_after(frame) * share.value_after(frame);
  }
}

}  // namespace

void Strip::set(float gain, float pan, float send, int frames) noexcept {
  const auto side = [gain](double towards) {
    return static_cast<float>(gain * std::numbers::sqrt2 *
                              std::sin((1 + towards) * std::numbers::pi / 4));
  };
  left_.move_to(side(-pan), frames);
  right_.move_to(side(pan), frames);
  send_.move_to(send, frames);
}

void Strip::finish_ramps() noexcept {
  for (Ramp* ramp : {&left_, &right_, &send_}) ramp->finish();
}

void Strip::mix(std::span<const float> mono, StereoBlock main, StereoBlock send) noexcept {
  add_side(mono, left_, send_, main.left, send.left);
  add_side(mono, right_, send_, main.right, send.right);
  for (Ramp* ramp : {&left_, &right_, &send_}) ramp->skip(mono.size());
}

}  // namespace sackbut::dsp

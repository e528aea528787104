#pragma once

#include <array>

#include "dsp/engine/strip.h"
#include "dsp/synth/synth.h"

namespace sackbut::dsp {

// Renders a synth through its strip.
inline void mix_synth(Synth& synth, Strip& strip, const MixBus& bus) noexcept {
  // While nothing is heard, the fader need not glide.
  const auto heard = [&] { return synth.audible() || strip.fed(); };
  if (synth.fader() != strip.fader().settings()) {
    strip.fader().set(synth.fader(),
                      heard() ? frames_in(kSmoothingSeconds, bus.context.sample_rate) : 0);
  }

  alignas(32) std::array<float, kMaxBlock> mono, right;
  const std::size_t frames = bus.main.frames;
  const std::size_t sounded = synth.render(std::span(mono).first(frames), bus.context);
  if (sounded > 0) {
    strip.wake();
    const float* side = synth.side();
    for (std::size_t frame = 0; side != nullptr && frame < sounded; ++frame) {
      right[frame] = mono[frame] - side[frame];
      mono[frame] += side[frame];
    }
    strip.mix(mono.data(), (side != nullptr ? right : mono).data(),
              bus.part(0, sounded, bus.context));
  }
  if (sounded < frames && strip.awake())
    strip.mix(nullptr, nullptr, bus.part(sounded, frames - sounded, bus.context.after(sounded)));
  if (!heard()) strip.fader().finish_ramps();
}

}  // namespace sackbut::dsp

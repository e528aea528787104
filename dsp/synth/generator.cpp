#include "dsp/synth/generator.h"

#include <cmath>

namespace sackbut::dsp {

Generator::Generator(double sample_rate) : sample_rate_(sample_rate) { set(0, values_.at(0)); }

void Generator::set(std::size_t index, float value) noexcept {
  constexpr std::array kShapes = {Wave::sine, Wave::square, Wave::triangle};
  values_.set(index, value);
  const int smoothing = started_ ? frames_in(kSmoothingSeconds, sample_rate_) : 0;
  octaves_.move_to(static_cast<float>(std::log2(values_["frequency"] / sample_rate_)),
                   oscillator_.silent() ? 0 : smoothing);
  oscillator_.select(kShapes[values_.as<std::size_t>("wave")], values_["amplitude"], smoothing);
  until_tick_ = 0;
}

void Generator::add_to(StereoBlock block) noexcept {
  started_ = true;
  for (std::size_t done = 0; done < block.frames && !oscillator_.silent();) {
    if (until_tick_ == 0) {
      oscillator_.drop_silent_waves();
      lanes_.tune({std::exp2(octaves_.value())}, 1);
      until_tick_ = kTickFrames;
      continue;
    }
    const std::size_t count = std::min(block.frames - done, until_tick_);
    TickTiles tiles{};
    oscillator_.advance(count);
    oscillator_.add_to(tiles, lanes_, 1, count, isa_);
    for (std::size_t frame = 0; frame < count; ++frame) {
      const float sample = tiles[frame / kLanes].at[0][frame % kLanes];
      block.left[done + frame] += sample;
      block.right[done + frame] += sample;
    }
    octaves_.skip(count);
    until_tick_ -= count;
    done += count;
  }
}

}  // namespace sackbut::dsp

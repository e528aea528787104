#include "dsp/synth/oscillator.h"

#include <bit>

#include "dsp/kernels/approximations.h"

namespace sackbut::dsp {
namespace {

constexpr float kHighestFrequency = 0.499f;  // cycles per sample
constexpr float kLowestFrequency = 1e-7f;

// In the order of Wave. A square is a pulse that is half a cycle wide.
constexpr std::array kWaveKernels = {sine_wave,  triangle_wave, saw_wave,
                                     pulse_wave, pulse_wave,    noise_wave};

constexpr auto kHalfCycles = [] {
  std::array<std::uint32_t, kTickFrames> widths{};
  widths.fill(1U << 31);
  return widths;
}();

}  // namespace

void OscillatorLanes::tune(const Lanes& frequencies, float ratio) noexcept {
  below_nyquist = 0;
  for (std::size_t voice = 0; voice < kLanes; ++voice) {
    const float frequency = frequencies[voice] * ratio;
    const float step = within(frequency, kLowestFrequency, kHighestFrequency) * 0x1p32f;
    // An odd step visits every phase before it repeats, which the noise relies on.
    phases.step[voice] = static_cast<std::uint32_t>(static_cast<std::int32_t>(step)) | 1;
    phases.inverse_step[voice] = 1 / step;
    below_nyquist |= frequency < kHighestFrequency ? 1U << voice : 0;
  }
}

void Oscillator::select(Wave wave, float level, int frames) noexcept {
  for (std::size_t index = 0; index < levels_.size(); ++index) {
    levels_[index].move_to(static_cast<Wave>(index) == wave ? level : 0, frames);
    if (!levels_[index].ramp().rests_at(0)) sounding_ |= 1U << index;
  }
}

void Oscillator::finish_ramps() noexcept {
  for (TickRamp& level : levels_) level.finish();
  width_.finish();
}

void Oscillator::drop_silent_waves() noexcept {
  for (unsigned waves = sounding_; waves != 0; waves &= waves - 1) {
    const int wave = std::countr_zero(waves);
    if (levels_[wave].ramp().rests_at(0)) sounding_ &= ~(1U << wave);
  }
}

void Oscillator::advance(std::size_t frames) noexcept {
  for (unsigned waves = sounding_; waves != 0; waves &= waves - 1) {
    levels_[std::countr_zero(waves)].advance(frames);
  }
  if (!width_.advance(frames)) return;
  for (std::size_t frame = 0; frame < kTickFrames; ++frame) {
    const auto half = static_cast<std::int32_t>(width_.values()[frame] * 0x1p31f);
    widths_[frame] = static_cast<std::uint32_t>(half) * 2;
  }
}

void Oscillator::add_to(TickTiles& tiles, OscillatorLanes& lanes, unsigned voices,
                        std::size_t frames, Isa isa) const noexcept {
  for (unsigned waves = sounding_; waves != 0; waves &= waves - 1) {
    const int index = std::countr_zero(waves);
    const auto wave = static_cast<Wave>(index);
    kWaveKernels[index][isa](tiles.data(), &lanes.phases, levels_[index].values().data(),
                             wave == Wave::square ? kHalfCycles.data() : widths_.data(),
                             wave == Wave::noise ? voices : voices & lanes.below_nyquist, frames);
  }
  for (std::size_t voice = 0; voice < kLanes; ++voice) {
    lanes.phases.phase[voice] += lanes.phases.step[voice] * static_cast<std::uint32_t>(frames);
  }
}

}  // namespace sackbut::dsp

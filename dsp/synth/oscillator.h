#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "dsp/kernels/oscillator.h"
#include "dsp/synth/filter_bank.h"
#include "dsp/synth/tick_ramp.h"

namespace sackbut::dsp {

enum class Wave : std::uint8_t { sine, triangle, saw, square, pulse, noise };
inline constexpr std::array<std::string_view, 6> kWaves = {"sine",   "triangle", "saw",
                                                           "square", "pulse",    "noise"};

// Where one oscillator stands in eight voices.
struct OscillatorLanes {
  Phases phases{};
  unsigned below_nyquist = 0;  // a bit for each voice

  // Each voice runs at `ratio` times its frequency, which is in cycles per sample.
  void tune(const Lanes& frequencies, float ratio) noexcept;
};

// The wave, level and width of one oscillator, which all voices share. Every wave has a level of
// its own, so a change of wave is a crossfade and a silent wave costs nothing.
class Oscillator {
 public:
  void select(Wave wave, float level, int frames) noexcept;
  void set_width(float width, int frames) noexcept { width_.move_to(width, frames); }
  void finish_ramps() noexcept;

  bool silent() const noexcept { return sounding_ == 0; }

  // Once for each stretch of at most kTickFrames, before `add_to`.
  void advance(std::size_t frames) noexcept;

  void add_to(TickTiles& tiles, OscillatorLanes& lanes, unsigned voices, std::size_t frames,
              Isa isa) const noexcept;

  // Between ticks, `silent` must not change with the way that frames are split.
  void drop_silent_waves() noexcept;

 private:
  std::array<TickRamp, kWaves.size()> levels_;
  unsigned sounding_ = 0;  // a bit for each wave
  TickRamp width_;
  alignas(32) std::array<std::uint32_t, kTickFrames> widths_{};
};

}  // namespace sackbut::dsp

#pragma once

#include <cstddef>
#include <cstdint>

#include "dsp/kernels/tile.h"

namespace sackbut::dsp {

// One oscillator of eight voices. A full cycle is 2^32, so the phase wraps by itself, never drifts,
// and is the same to the bit in every version.
struct Phases {
  std::uint32_t phase[kLanes];
  std::uint32_t step[kLanes];
  float inverse_step[kLanes];
};
static_assert(offsetof(Phases, step) == 32 && offsetof(Phases, inverse_step) == 64);

// Each adds a band-limited wave, times levels[frame], to the voices whose bit is set in `voices`.
// The caller moves the phases on, so that two waves can share them during a crossfade. Only the
// pulse reads `widths`, which are fractions of a cycle like the phase.
#define SACKBUT_OSCILLATOR(name)                                               \
  SACKBUT_KERNEL(name, Tile* tiles, const Phases* phases, const float* levels, \
                 const std::uint32_t* widths, std::size_t voices, std::size_t frames)

SACKBUT_OSCILLATOR(sine_wave);
SACKBUT_OSCILLATOR(triangle_wave);
SACKBUT_OSCILLATOR(saw_wave);
SACKBUT_OSCILLATOR(pulse_wave);
SACKBUT_OSCILLATOR(noise_wave);

}  // namespace sackbut::dsp

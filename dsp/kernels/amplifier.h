#pragma once

#include <cstddef>

#include "dsp/kernels/approximations.h"
#include "dsp/kernels/tile.h"

namespace sackbut::dsp {

// One envelope of eight voices, as a function of time with no stages to branch on: a rise that is
// used up at age 0, and a fall that begins there. A release is a fall from `top` with `hold` at 0.
struct EnvelopeLanes {
  float age[kLanes];  // in frames; negative during the attack
  float rise[kLanes];
  float rise_rate[kLanes];  // 1 / the age at which the attack began
  float top[kLanes];
  float fall_rate[kLanes];  // 1 / the frames that the fall takes
  float hold[kLanes];       // the level that it falls to, at full sustain
  float bow[kLanes];        // 1 for parabolas, 0 for straight lines

  // A hot loop passes hidden constants for the last two.
  float level(std::size_t voice, float frames_ahead, float sustain, float zero = 0,
              float one = 1) const noexcept {
    const auto shape = [&](float left) { return left + bow[voice] * (left * left - left); };
    const float time = age[voice] + frames_ahead;
    const float floor = hold[voice] * sustain;
    return floor + (top[voice] - floor) * shape(within(1 - time * fall_rate[voice], zero, one)) -
           rise[voice] * shape(at_least(time * rise_rate[voice], zero));
  }
};
static_assert(sizeof(EnvelopeLanes) == 7 * 32 && offsetof(EnvelopeLanes, bow) == 6 * 32);

// Adds the chosen voices, each times its envelope, to `out`. The caller moves the ages on.
SACKBUT_KERNEL(amplify, float* out, const Tile* tiles, const EnvelopeLanes* envelopes,
               const float* sustains, std::size_t voices, std::size_t frames);

}  // namespace sackbut::dsp

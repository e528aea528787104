#include "dsp/effects/effect.h"

#include <array>

// Each is defined in the file of its name.
// clang-format off
#define SACKBUT_EFFECTS(each) \
  each(balance)               \
  each(distortion)            \
  each(delay)                 \
  each(echo)                  \
  each(chorus)                \
  each(flanger)               \
  each(vibrato)               \
  each(bitcrusher)            \
  each(wah)                   \
  each(filter)                \
  each(reverb)                \
  each(amp)                   \
  each(gate)                  \
  each(compressor)            \
  each(eq)                    \
  each(tremolo)               \
  each(cabinet)               \
  each(pitch)                 \
  each(harmony)
// clang-format on

#define SACKBUT_DECLARE_EFFECT(name) EffectType name##_effect();
#define SACKBUT_LIST_EFFECT(name) name##_effect(),

namespace sackbut::dsp {

SACKBUT_EFFECTS(SACKBUT_DECLARE_EFFECT)

std::span<const EffectType> effect_types() {
  static const std::array types = {SACKBUT_EFFECTS(SACKBUT_LIST_EFFECT)};
  return types;
}

}  // namespace sackbut::dsp

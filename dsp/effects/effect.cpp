#include "dsp/effects/effect.h"

namespace sackbut::dsp {

// Each is defined in the file of its name.
#define SACKBUT_EFFECTS(each) each(distortion) each(delay) each(echo) each(reverb)

#define SACKBUT_DECLARE_EFFECT(name) EffectType name##_effect();
#define SACKBUT_LIST_EFFECT(name) name##_effect(),

SACKBUT_EFFECTS(SACKBUT_DECLARE_EFFECT)

std::span<const EffectType> effect_types() {
  static const std::array types = {SACKBUT_EFFECTS(SACKBUT_LIST_EFFECT)};
  return types;
}

}  // namespace sackbut::dsp

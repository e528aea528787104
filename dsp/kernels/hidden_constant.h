#pragma once

namespace sackbut::dsp {

// GCC 12 clamps to a constant with masks, which take several times as many instructions as min and
// max. Fetch a limit through this, outside the loop.
inline float hidden_constant(float value) noexcept {
  const volatile float hidden = value;
  return hidden;
}

}  // namespace sackbut::dsp

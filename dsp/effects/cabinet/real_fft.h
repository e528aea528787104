#pragma once

#include <cstddef>

#include "dsp/effects/aligned_floats.h"

struct fftwf_plan_s;

namespace sackbut::dsp {

// Transforms between `size` samples and size / 2 + 1 bins, with real and imaginary parts in turn.
// There and back multiplies by `size`. Any thread may run one, at any time.
class RealFft {
 public:
  // `size` is even. Each is planned once, and the plans last as long as the program.
  explicit RealFft(std::size_t size);

  void forward(AlignedFloats& samples, AlignedFloats& bins) const noexcept;
  // Spoils `bins`.
  void inverse(AlignedFloats& bins, AlignedFloats& samples) const noexcept;

  // For bins that start on a cache line inside a longer array.
  void forward(AlignedFloats& samples, float* bins) const noexcept;
  void inverse(float* bins, AlignedFloats& samples) const noexcept;

 private:
  fftwf_plan_s* forward_ = nullptr;
  fftwf_plan_s* inverse_ = nullptr;
};

}  // namespace sackbut::dsp

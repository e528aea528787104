#pragma once

#include <algorithm>
#include <cstddef>

#include "dsp/effects/aligned_floats.h"

namespace sackbut::dsp {

// The latest samples of a signal, always in one piece: each is kept twice.
class History {
 public:
  explicit History(std::size_t length) : samples_(2 * length), length_(length) {}

  void push(const float* samples, std::size_t count) noexcept {
    while (count > 0) {
      const std::size_t part = std::min(count, length_ - next_);
      std::copy_n(samples, part, &samples_[next_]);
      std::copy_n(samples, part, &samples_[next_ + length_]);
      next_ = (next_ + part) % length_;
      samples += part;
      count -= part;
    }
  }

  // Just after the newest sample.
  const float* end() const noexcept { return &samples_[next_ + length_]; }
  std::size_t length() const noexcept { return length_; }
  void clear() noexcept { std::ranges::fill(samples_, 0.0f); }

 private:
  AlignedFloats samples_;
  std::size_t length_;
  std::size_t next_ = 0;
};

}  // namespace sackbut::dsp

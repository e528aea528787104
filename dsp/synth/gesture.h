#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

namespace sackbut::dsp {

// The speed of a pointer, as a bow's. Positions come at uneven times, so each step is poured into
// a leaky store, whose level is the speed; a second lag irons out the steps themselves.
class Gesture {
 public:
  explicit Gesture(double sample_rate) : sample_rate_(sample_rate) {}

  void move_to(float x, float y, std::uint64_t frame) noexcept {
    // After a pause, the finger has probably been lifted and put down somewhere else.
    if (touched_ && seconds_at_rest(frame) < kLiftedSeconds)
      poured_ += std::hypot(x - x_, y - y_) / kLagSeconds;
    x_ = x;
    y_ = y;
    moved_at_ = frame;
    touched_ = true;
  }

  void advance(std::size_t frames) noexcept {
    const auto leak = static_cast<float>(static_cast<double>(frames) / sample_rate_) / kLagSeconds;
    speed_ += (poured_ - speed_) * leak;
    poured_ -= poured_ * leak;
    if (poured_ + speed_ < kStill) poured_ = speed_ = 0;
  }

  // 0 to 1. `full_speed` is in widths of the pad per second.
  float expression(float full_speed, bool logarithmic) const noexcept {
    constexpr float kLogarithmicSpan =
        30;  // the fastest stroke over the slowest that it tells apart
    const float share = std::min(speed_ / full_speed, 1.0f);
    return logarithmic ? std::log1p(share * kLogarithmicSpan) / std::log1p(kLogarithmicSpan)
                       : share;
  }

  bool moving() const noexcept { return poured_ + speed_ > 0; }
  double seconds_at_rest(std::uint64_t frame) const noexcept {
    return static_cast<double>(frame - moved_at_) / sample_rate_;
  }

 private:
  static constexpr float kLagSeconds = 0.05f;
  static constexpr float kStill = 1e-4f;
  static constexpr double kLiftedSeconds = 0.3;

  double sample_rate_;
  float x_ = 0, y_ = 0;
  float poured_ = 0, speed_ = 0;
  std::uint64_t moved_at_ = 0;
  bool touched_ = false;
};

}  // namespace sackbut::dsp

#include "dsp/effects/stereo_delay.h"

#include <algorithm>
#include <cmath>

#include "dsp/kernels/pedal.h"

namespace sackbut::dsp {
namespace {

constexpr Row kUnwritten{};

}  // namespace

StereoDelay::StereoDelay(double longest_seconds, double sample_rate)
    : sample_rate_(sample_rate),
      length_((static_cast<std::size_t>(longest_seconds * sample_rate) / kMaxBlock + 2) *
              kMaxBlock) {
  for (auto& line : lines_) line.resize(length_);
}

void StereoDelay::move_to(double seconds, int fade_frames) noexcept {
  wanted_delay_ =
      std::min(static_cast<std::size_t>(std::lround(seconds * sample_rate_)), length_ - kMaxBlock);
  if (fade_frames == 0) {
    delay_ = old_delay_ = wanted_delay_;
    fade_left_ = 0;
    return;
  }
  fade_length_ = static_cast<std::size_t>(fade_frames);
  if (fade_left_ == 0) start_fade();
}

void StereoDelay::start_fade() noexcept {
  old_delay_ = delay_;
  delay_ = wanted_delay_;
  if (delay_ != old_delay_) fade_left_ = fade_length_;
}

std::size_t StereoDelay::run(std::size_t frames) const noexcept {
  frames = std::min(frames, length_ - head_);
  if (fade_left_ > 0) frames = std::min(frames, fade_left_);
  for (const std::size_t delay : {delay_, old_delay_}) {
    frames = std::min(frames, delay > written_ ? delay - written_ : length_ - place_of(delay));
  }
  return frames;
}

const float* StereoDelay::samples_at(std::size_t side, std::size_t delay) const noexcept {
  return delay > written_ ? kUnwritten.data() : &lines_[side][place_of(delay)];
}

const float* StereoDelay::tap(std::size_t side, std::size_t frames) noexcept {
  const float* current = samples_at(side, delay_);
  if (fade_left_ == 0) return current;

  const float* old = samples_at(side, old_delay_);
  const float step = 1 / static_cast<float>(fade_length_);
  const auto left = static_cast<int>(fade_left_);
  for (int frame = 0; frame < static_cast<int>(frames); ++frame) {
    const float t = step * static_cast<float>(left - frame);
    spliced_[frame] = current[frame] + t * t * (3 - 2 * t) * (old[frame] - current[frame]);
  }
  return spliced_.data();
}

void StereoDelay::advance(std::size_t frames) noexcept {
  head_ = head_ + frames == length_ ? 0 : head_ + frames;
  written_ = std::min(written_ + frames, length_);
  if (fade_left_ == 0) return;
  fade_left_ -= frames;
  if (fade_left_ == 0) start_fade();
}

void StereoDelay::process(Sides in, Sides out, const float* gains, std::size_t frames,
                          Isa isa) noexcept {
  for (std::size_t done = 0; done < frames;) {
    const std::size_t count = run(frames - done);
    for (std::size_t side = 0; side < kSides; ++side) {
      std::copy_n(in[side] + done, count, head(side));
      apply_gain[isa](out[side] + done, tap(side, count), gains + done, count);
    }
    advance(count);
    done += count;
  }
}

void StereoDelay::reset() noexcept {
  written_ = 0;
  delay_ = old_delay_ = wanted_delay_;
  fade_left_ = 0;
}

}  // namespace sackbut::dsp

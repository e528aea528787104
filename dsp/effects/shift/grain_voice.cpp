#include "dsp/effects/shift/grain_voice.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <span>

#include "dsp/kernels/approximations.h"
#include "dsp/kernels/effects/delay.h"
#include "dsp/kernels/effects/shift.h"

namespace sackbut::dsp {
namespace {

constexpr double kIntervalSeconds = 0.004;  // for a new interval to set in
constexpr double kLevelSeconds = 0.03;
constexpr double kOffsetHertz = 20;

// Its power about the mean.
float variance_of(float sum, float squares, float count) noexcept {
  return std::max(0.0f, squares - sum * sum / count) / count;
}

}  // namespace

GrainVoice::GrainVoice(double sample_rate, std::size_t hop, double delay)
    : rate_(sample_rate), delay_(std::round(delay)), out_(hop), samples_(hop), ramp_(hop) {
  reset();
}

void GrainVoice::reset() noexcept {
  state_ = {};
  state_.coming.delay = delay_;
}

const float* GrainVoice::render(const History& input, Waves waves, float semitones,
                                bool keep_formants, Isa isa) noexcept {
  const auto hop = static_cast<double>(out_.size());
  const double glide = state_.pitched ? 1 - std::exp(-hop / (kIntervalSeconds * rate_)) : 1;
  state_.semitones += static_cast<float>(glide) * (semitones - state_.semitones);
  state_.pitched = waves.period > 0;

  std::ranges::fill(out_, 0.0f);
  for (std::size_t done = 0; done < out_.size();) {
    while (state_.coming.centre <= static_cast<double>(done))
      next_grain(input, waves, keep_formants);
    const auto end = static_cast<std::size_t>(std::min(std::ceil(state_.coming.centre), hop));
    const double reach = state_.gap + state_.fade;
    add(input, state_.leaving, state_.leaving.centre + reach, -state_.fade, done, end - done, isa);
    add(input, state_.coming, state_.coming.centre - reach, state_.fade, done, end - done, isa);
    state_.frames += static_cast<float>(end - done);
    float sum = state_.sum;
    float squares = state_.squares;
    for (; done < end; ++done) {
      sum += out_[done];
      squares += out_[done] * out_[done];
    }
    state_.sum = sum;
    state_.squares = squares;
  }
  state_.leaving.centre -= hop;
  state_.coming.centre -= hop;
  finish();
  return out_.data();
}

void GrainVoice::next_grain(const History& input, Waves waves, bool keep_formants) noexcept {
  match_level(input);
  const auto hop = static_cast<double>(out_.size());
  const Grain& last = state_.leaving = state_.coming;
  state_.gap = 0;
  if (waves.period == 0) {
    // A run of these ends with each hop, so that a note can start at once.
    state_.fade = last.period > 0 ? std::max(hop, last.period) : std::max(1.0, hop - last.centre);
    state_.coming = {last.centre + state_.fade, delay_};
    return;
  }
  const double ratio = std::exp2(state_.semitones / 12.0);
  const double spacing = waves.period / ratio;
  const double speed = keep_formants ? 1 : ratio;
  const double centre = last.centre + spacing;
  state_.fade = std::min(spacing, waves.period);
  if (!keep_formants) state_.gap = (spacing - state_.fade) / 2;

  // Of the waves that it can play without overtaking the input, the nearest to the usual delay.
  const double least = hop + 2 + std::abs(speed - 1) * (state_.gap + state_.fade);
  const double to_mark = centre + waves.mark;
  const double back = std::max(std::round((delay_ - to_mark) / waves.period),
                               std::ceil((least - to_mark) / waves.period));
  state_.coming = {centre, to_mark + back * waves.period, speed, waves.period};
}

// How loud the grains add up depends on the shape of the wave. So each wave that is made is
// compared with one of the input.
void GrainVoice::match_level(const History& input) noexcept {
  const Grain& grain = state_.coming;
  if (grain.period == 0) {
    state_.wanted_gain = 1;
    state_.power_in = state_.power_out = 0;
  } else if (std::abs(grain.period - state_.leaving.period) > 0.1 * grain.period) {
    // Another note may need far less.
    state_.wanted_gain = std::min(state_.wanted_gain, 1.4f);
    state_.power_in = state_.power_out = 0;
  } else if (state_.frames > 1) {
    const double mark = grain.centre - grain.delay;
    const double between = (mark + state_.leaving.centre - state_.leaving.delay) / 2;
    const auto end = static_cast<std::ptrdiff_t>(std::min(0.0, between + grain.period / 2));
    const auto count = static_cast<std::ptrdiff_t>(std::lround(grain.period));
    float sum = 0;
    float squares = 0;
    for (const float sample : std::span(input.end() + end - count, input.end() + end)) {
      sum += sample;
      squares += sample * sample;
    }
    const auto step = static_cast<float>(1 - std::exp(-state_.frames / (kLevelSeconds * rate_)));
    state_.power_in +=
        step * (variance_of(sum, squares, static_cast<float>(count)) - state_.power_in);
    state_.power_out +=
        step * (variance_of(state_.sum, state_.squares, state_.frames) - state_.power_out);
    const float gain = std::sqrt((state_.power_in + 1e-12f) / (state_.power_out + 1e-12f));
    state_.wanted_gain = std::clamp(gain, 0.5f, 3.0f);
  }
  state_.sum = state_.squares = state_.frames = 0;
}

// A negative `fade` fades out.
void GrainVoice::add(const History& input, const Grain& grain, double silent_at, double fade,
                     std::size_t first, std::size_t count, Isa isa) noexcept {
  const auto fill_ramp = [&](double start, double slope, double most) {
    const auto from = static_cast<float>(start);
    const auto step = static_cast<float>(slope);
    const auto limit = static_cast<float>(most);
    float* ramp = ramp_.data();
    for (int frame = 0; frame < static_cast<int>(count); ++frame)
      ramp[frame] = within(from + step * static_cast<float>(frame), 0, limit);
  };
  const auto hop = static_cast<double>(out_.size());
  const auto time = static_cast<double>(first);
  const double slope = 1 - grain.speed;
  fill_ramp(grain.delay - hop + slope * (time - grain.centre), slope,
            static_cast<double>(input.length() - kInterpolationReach) - hop);
  read_delayed[isa](samples_.data(), input.end() - out_.size() + first, ramp_.data(), count);
  fill_ramp((time - silent_at) / fade, 1 / fade, 1);
  add_grain[isa](&out_[first], samples_.data(), ramp_.data(), count);
}

// A grain's mean is seldom zero, which leaves an offset to take out.
void GrainVoice::finish() noexcept {
  const auto hop = static_cast<float>(out_.size());
  const auto offset_step = static_cast<float>(2 * std::numbers::pi * kOffsetHertz / rate_);
  const float gain_step = 0.2f * (state_.wanted_gain - state_.gain) / hop;
  float gain = state_.gain;
  float offset = state_.offset;
  for (float& sample : out_) {
    const float centred = sample - offset;
    offset = (1 - offset_step) * offset + offset_step * sample;
    gain += gain_step;
    sample = gain * centred;
  }
  state_.gain = gain;
  state_.offset = offset;
}

}  // namespace sackbut::dsp

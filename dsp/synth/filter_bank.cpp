#include "dsp/synth/filter_bank.h"

#include <bit>
#include <cmath>
#include <numbers>

#include "dsp/kernels/approximations.h"

namespace sackbut::dsp {
namespace {

using Coefficients = float[FilterLanes::kCoefficients][kLanes];

constexpr float kHighestCutoff = 0.47f;  // cycles per sample
constexpr float kPeakQ = 2;
constexpr float kPeakOctaves = 1.660964f;  // the Cookbook's A at 20 dB, as a power of two
constexpr float kMostFeedback = 4.2f;
constexpr float kSingingFeedback = 4;

// The trapezoidal filters need g = tan(pi * cutoff). Keeping it as a ratio saves a division.
struct Tangent {
  explicit Tangent(float cutoff)
      : sine(quarter_sine(2 * at_most(cutoff, kHighestCutoff))),
        cosine(quarter_sine(1 - 2 * at_most(cutoff, kHighestCutoff))) {}
  float sine, cosine;
};

// Each stage's update is a contraction, and so is any blend of two. That is why these
// coefficients may move in straight lines between any two cutoffs without blowing up.
void design_biquad(Coefficients& out, const Lanes& cutoffs, float resonance) {
  const float peak = fast_exp2(resonance * kPeakOctaves);
  const std::array dampings = {std::numbers::sqrt2_v<float>, 1 / (kPeakQ * peak)};
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const auto [sine, cosine] = Tangent(cutoffs[lane]);
    for (std::size_t stage = 0; stage < 2; ++stage) {
      const float scale = 2 / (cosine * cosine + sine * sine + dampings[stage] * sine * cosine);
      out[3 * stage][lane] = scale * cosine * cosine - 1;
      out[3 * stage + 1][lane] = scale * sine * cosine;
      out[3 * stage + 2][lane] = scale * sine * sine;
    }
    out[6][lane] = dampings[1] * (peak * peak - 1) / 2;
  }
}

void design_ladder(Coefficients& out, const Lanes& cutoffs, float resonance) {
  const float feedback = resonance * kMostFeedback;
  // Feedback divides the bass by 1 + feedback. Giving about half back keeps a bass line's weight.
  const float input_gain = 1 + feedback / 2;
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    const auto [sine, cosine] = Tangent(cutoffs[lane]);
    const float gain = sine / (sine + cosine);
    const float scale = 1 / (1 + feedback * (gain * gain) * (gain * gain));
    out[0][lane] = gain;
    out[1][lane] = scale * input_gain;
    out[2][lane] = scale * feedback;
  }
}

// Left alone, a low whistle would take seconds to grow, and from silence would never start. So a
// lane at rest is put on the cycle that it would settle into, where its output crosses zero.
void start_singing(FilterLanes& lanes, float resonance) {
  constexpr float kAtRest = 1e-6f;
  constexpr std::array kZeroCrossing = {1.8f, 1.8f, 0.9f, 0.0f};
  const float size = std::sqrt((resonance * kMostFeedback - kSingingFeedback) /
                               (kMostFeedback - kSingingFeedback));
  for (std::size_t lane = 0; lane < kLanes; ++lane) {
    if (std::abs(lanes.state[1][lane]) + std::abs(lanes.state[3][lane]) > kAtRest) continue;
    for (std::size_t pole = 0; pole < 4; ++pole)
      lanes.state[pole][lane] = size * kZeroCrossing[pole];
  }
}

}  // namespace

void FilterBank::Filter::aim(const Lanes& cutoffs, float resonance) noexcept {
  if (type == FilterType::off) return;
  const bool ladder = type == FilterType::ladder;
  const std::size_t used = ladder ? 3 : FilterLanes::kCoefficients;
  Coefficients targets;
  (ladder ? design_ladder : design_biquad)(targets, cutoffs, resonance);

  for (fresh &= (1U << kLanes) - 1; fresh != 0; fresh &= fresh - 1) {
    const int lane = std::countr_zero(fresh);
    for (auto& state : lanes.state) state[lane] = 0;
    for (std::size_t c = 0; c < used; ++c) lanes.coefficient[c][lane] = targets[c][lane];
  }
  if (ladder && resonance * kMostFeedback > kSingingFeedback) start_singing(lanes, resonance);
  for (std::size_t c = 0; c < used; ++c) {
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      lanes.step[c][lane] = (targets[c][lane] - lanes.coefficient[c][lane]) / kTickFrames;
    }
  }
}

void FilterBank::Filter::process(TickTiles& tiles, std::size_t frames, Isa isa) noexcept {
  if (type == FilterType::off) return;
  transpose[isa](tiles.data(), frames);
  (type == FilterType::ladder ? ladder_filter : biquad_filter)[isa](tiles.data(), &lanes, frames);
  transpose[isa](tiles.data(), frames);
}

void FilterBank::reset(std::size_t lane) noexcept {
  current_.fresh |= 1U << lane;
  fading_.fresh |= 1U << lane;
}

void FilterBank::select(FilterType type, int fade_frames) noexcept {
  wanted_ = type;
  fade_frames_ = fade_frames;
  if (fade_frames == 0) fade_.finish();
}

void FilterBank::aim(const Lanes& cutoffs, float resonance) noexcept {
  if (wanted_ != current_.type && !fade_.moving()) {
    fading_ = current_;
    current_ = Filter{.type = wanted_};
    fade_ = Ramp(1);
    fade_.move_to(0, fade_frames_);
  }
  current_.aim(cutoffs, resonance);
  if (fade_.moving()) fading_.aim(cutoffs, resonance);
}

void FilterBank::process(TickTiles& tiles, std::size_t frames, Isa isa) noexcept {
  if (!fade_.moving()) return current_.process(tiles, frames, isa);

  TickTiles old = tiles;
  fading_.process(old, frames, isa);
  current_.process(tiles, frames, isa);
  for (std::size_t frame = 0; frame < frames; ++frame) {
    const float share = fade_.value_after(static_cast<int>(frame));
    for (std::size_t lane = 0; lane < kLanes; ++lane) {
      float& sample = tiles[frame / kLanes].at[lane][frame % kLanes];
      sample += share * (old[frame / kLanes].at[lane][frame % kLanes] - sample);
    }
  }
  fade_.skip(frames);
}

}  // namespace sackbut::dsp

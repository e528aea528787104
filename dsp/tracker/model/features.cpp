#include "dsp/tracker/model/features.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <initializer_list>
#include <numbers>

namespace sackbut::dsp::tracking {
namespace {

constexpr float kSemitonesPerRatio = 17.31f;  // near a ratio of 1

// Within 0.01, from the bits of the float.
float rough_log2(float value) noexcept {
  const auto bits = std::bit_cast<std::int32_t>(value);
  const float fraction = static_cast<float>(bits & 0x7fffff) * 0x1p-23f;
  return static_cast<float>((bits >> 23) - 127) + fraction * (1.3466f - 0.3466f * fraction);
}

// From -1 to 1, and half way there at `knee`.
float squash(float value, float knee) noexcept { return value / (std::abs(value) + knee); }

class FeatureWriter {
 public:
  FeatureWriter(const PeriodFinder& periods, float lag, float reference, float* out) noexcept
      : periods_(periods), lag_(lag), pitch_(pitch_of_lag(lag, reference)), out_(out) {}

  void period_features() noexcept {
    add_position();
    for (const Periodicity* view : {&periods_.plain(), &periods_.bright(), &periods_.fresh()}) {
      add_rivals(view->correlogram.brief(), view->brief_peaks);
      add_rivals(view->correlogram.steady(), view->steady_peaks);
    }
    add_course(periods_.plain(), {2, 9});
    add_course(periods_.fresh(), {2});
    add_envelope(periods_.plain(), {6, 18});
    add_envelope(periods_.bright(), {0});
    add_envelope(periods_.fresh(), {0, 10});
    add_step(periods_.context());
    add_register(periods_.context());
  }

  void frame_features(const Choice& choice, float last_lag) noexcept {
    add_choice(choice, last_lag);
    add_course(periods_.plain(), {1, 4, 6, 13, 18, 24, 31, 40});
    add_course(periods_.bright(), {1, 3, 5, 8, 16, 28});
    add_course(periods_.fresh(), {5, 10, 16, 24});
    add_envelope(periods_.plain(), {1, 2, 4, 9, 13, 25, 34, 46, 62, 84, 120});
    add_envelope(periods_.bright(), {3, 6, 10, 15, 22, 32, 46, 70});
    add_envelope(periods_.fresh(), {3, 6, 15, 22, 32, 46});
    add_colour();
    add_harmonics();
    add_melody(periods_.context());
    add_setting(periods_.context());
    add_spill(periods_.context());
  }

 private:
  void add(float value) noexcept { *out_++ = value; }

  // On a scale that tells 0.99 from 0.999.
  void add_likeness(float height) noexcept {
    add(-0.25f * rough_log2(1.002f - std::min(height, 1.0f)));
  }

  void add_peak(const Curve& curve) noexcept {
    const Peak peak = climb(curve, lag_);
    add_likeness(peak.height);
    const float period = lag_ < 24 ? sharpen(curve, peak, 48) : peak.lag;
    add(squash(kSemitonesPerRatio * (lag_ / period - 1), 0.4f));
  }

  void add_position() noexcept {
    const float off_scale = pitch_ - std::round(pitch_);
    add((pitch_ - 60) / 24);
    add(2 * off_scale);
    add(2 * std::abs(off_scale));
    const float hertz = kAnalysisRate / climb(periods_.plain().correlogram.steady(), lag_).lag;
    for (const float mains : {hertz, hertz / 2})
      add(1 - squash(std::min(std::abs(mains - 50), std::abs(mains - 60)), 0.2f));
  }

  // A true period repeats at its multiples, and not at its fractions.
  void add_rivals(const Curve& curve, const RecordPeaks& peaks) noexcept {
    add_peak(curve);
    add_likeness(height_at(curve, lag_ / 2));
    add_likeness(height_at(curve, lag_ / 3));
    add_likeness(climb(curve, 2 * lag_).height);
    add_likeness(climb(curve, 3 * lag_).height);
    add_likeness(peaks.highest_before(0.9f * lag_));
    add_likeness(peaks.highest().height);
  }

  // For how long the period has been there, and which way it moves.
  void add_course(const Periodicity& view, std::initializer_list<std::size_t> ages) noexcept {
    for (const std::size_t age : ages) add_peak(view.correlogram.brief(age));
  }

  void add_envelope(const Periodicity& view, std::initializer_list<std::size_t> ages) noexcept {
    const std::size_t span = whole_periods(lag_, 56);
    const float now = rough_log2(periods_.plain().energy.power(0, span) + 1e-14f);
    for (const std::size_t age : ages) {
      const float then = rough_log2(view.energy.power(age * kHopSize, span) + 1e-14f);
      add(squash(then - now, 4));
    }
  }

  // From the held note, which may still ring.
  void add_step(const Context& context) noexcept {
    const float step = pitch_ - context.held_pitch;
    add(squash(step, 1));
    add(squash(step, 12));
    // Two notes together repeat at a multiple of each one's period.
    const float ratio = std::max(lag_ / context.held_lag, context.held_lag / lag_);
    add(squash(std::abs(ratio - std::round(ratio)), 0.05f));
    add(squash(context.seconds_since_held, 0.04f));
    add(squash(context.level - context.valley_level, 15));
    // How many periods there have been time for.
    add(squash(context.seconds_since_valley * kAnalysisRate / lag_, 4));
    add(squash(context.seconds_since_held * kAnalysisRate / lag_, 4));
    add(static_cast<float>(periods_.candidates().size()) / PeriodFinder::kMostCandidates);
  }

  // A band plays in other registers, and so does a wrong octave.
  void add_register(const Context& context) noexcept {
    add(context.player_pitch > 0 ? squash(pitch_ - context.player_pitch, 12) : 0);
    add(squash(context.seconds_played, 0.4f));
  }

  void add_choice(const Choice& choice, float last_lag) noexcept {
    add(1);
    add(squash(choice.best.merit, 4));
    add(squash(choice.rival.merit, 4));
    add(choice.rival.lag > 0 ? squash(rough_log2(lag_ / choice.rival.lag), 1) : 0);
    const float held_lag = periods_.context().held_lag;
    add(choice.rival.lag > 0 ? 1 - squash(std::abs(choice.rival.lag / held_lag - 1), 0.03f) : 0);
    const float jump = last_lag > 0 ? 12 * std::log2(last_lag / lag_) : 24;
    add(squash(jump, 0.15f));
    add(squash(std::abs(jump), 2));
    // The place between two semitones, in a form that can be averaged over time.
    const float angle = 2 * std::numbers::pi_v<float> * (pitch_ - std::round(pitch_));
    add(std::sin(angle));
    add(std::cos(angle));
  }

  void add_colour() noexcept {
    const std::size_t span = whole_periods(lag_, 96);
    const float total = rough_log2(periods_.plain().energy.power(0, span) + 1e-14f);
    const Bands::Powers now = periods_.bands().powers(0, span);
    const Bands::Powers before = periods_.bands().powers(hops_in(0.024f), span);
    for (std::size_t band = 0; band < Bands::kCount; ++band) {
      const float level = rough_log2(now[band] + 1e-14f);
      add(std::clamp((level - total) / 4 + 1, -2.0f, 2.0f));
      add(squash(level - rough_log2(before[band] + 1e-14f), 2));
    }
  }

  void add_harmonics() noexcept {
    const float total =
        rough_log2(periods_.plain().energy.power(0, whole_periods(lag_, 64)) + 1e-14f);
    for (const Harmonics::Harmonic& harmonic : periods_.harmonics().measure(lag_)) {
      const float level = rough_log2(harmonic.power + 1e-14f);
      add(std::clamp((level - total) / 4 + 1, -2.0f, 2.0f));
      add(squash(level - rough_log2(harmonic.power_before + 1e-14f), 2));
      add(squash(kSemitonesPerRatio * harmonic.sharpness, 0.4f));
    }
  }

  // Vibrato comes back to where it was; a new note does not.
  void add_melody(const Context& context) noexcept {
    for (const std::size_t age : {10, 20, 30, 42, 55, 70, 88, 108, 130, 155}) {
      const float then = context.pitches[age];
      add(then > 0 ? 1 : 0);
      add(then > 0 ? squash(then - pitch_, 1) : 0);
    }
    add(squash(pitch_ - context.held_mean, 1));
    add(squash(context.seconds_held, 0.15f));
    add(squash(context.seconds_since_held, 0.5f));
  }

  void add_setting(const Context& context) noexcept {
    add(squash(context.wander, 0.08f));
    add(4 * context.off_scale);
    add(squash(context.roughness, 0.02f));
    add(std::min(context.level - context.noise_level, 45.0f) / 30);
    add(std::clamp((context.level + 35) / 20, -2.0f, 2.0f));
    add(squash(context.recent_peak - context.level, 8));
    add(squash(context.lasting_peak - context.level, 15));
    add(squash(context.seconds_since_valley, 0.04f));
    add(squash(context.seconds_since_valley, 0.25f));
  }

  void add_spill(const Context& context) noexcept {
    const auto add_decibels = [this](float decibels) {
      add(std::clamp(decibels / 16, -2.0f, 2.0f));
    };
    const float over_player = context.level - context.player_level;
    add(squash(over_player, 6));
    add_decibels(over_player);
    add_decibels(context.usual_residue + 18);
    add_decibels(context.least_residue + 18);
    add_decibels(over_player - context.usual_residue);
    add_decibels(over_player - context.least_residue);
    add_decibels((context.player_level - context.noise_level - 30) / 2);
    add_decibels((context.player_level + 30) / 2);
  }

  const PeriodFinder& periods_;
  float lag_;
  float pitch_;
  float* out_;
};

}  // namespace

PeriodFeatures features_at(const PeriodFinder& periods, float lag, float reference) noexcept {
  PeriodFeatures period_features{};
  FeatureWriter(periods, lag, reference, period_features.data()).period_features();
  return period_features;
}

FrameFeatures gather_features(const PeriodFinder& periods, const Choice& choice, float last_lag,
                              float reference) noexcept {
  FrameFeatures features{};
  if (choice.best.lag == 0) return features;
  float* rest = std::ranges::copy(choice.period_features, features.data()).out;
  FeatureWriter(periods, choice.best.lag, reference, rest).frame_features(choice, last_lag);
  return features;
}

}  // namespace sackbut::dsp::tracking

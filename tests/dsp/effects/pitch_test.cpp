#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>

#include "dsp/core/units.h"
#include "tests/dsp/effects/fixture.h"

namespace sackbut::test {
namespace {

Samples chord_of(const std::vector<double>& partials, double seconds, double rate) {
  Samples sum(static_cast<std::size_t>(seconds * rate));
  for (const double hertz : partials) {
    const Samples tone = sine(hertz, 0.05, seconds, rate);
    std::ranges::transform(sum, tone, sum.begin(), std::plus());
  }
  return sum;
}

std::vector<double> chord_partials(std::initializer_list<int> notes, int harmonics = 1) {
  std::vector<double> partials;
  for (const int note : notes) {
    for (int harmonic = 1; harmonic <= harmonics; ++harmonic)
      partials.push_back(harmonic * dsp::hertz_from_pitch(note));
  }
  return partials;
}

Samples shifted_by(float shift, const Samples& in, double rate = kEffectRate) {
  return play(*make_effect("pitch", {{"shift", shift}}, rate), on_both_sides(in)).left;
}

// Each partial is in tune and as loud as it was, and all else is 30 dB down.
void expect_clean_shift(const std::vector<double>& partials, float shift, double rate) {
  SCOPED_TRACE(::testing::Message() << partials[0] << " Hz by " << shift << " at " << rate);
  const Samples out = shifted_by(shift, chord_of(partials, 1.5, rate), rate);
  const View held = between(out, 0.3, 1.5, rate);
  double wanted_power = 0;
  for (const double partial : partials) {
    const double wanted = partial * std::exp2(shift / 12);
    const double found = strongest_frequency(held, wanted * 0.97, wanted * 1.03, rate);
    EXPECT_NEAR(cents(found, wanted), 0, 5) << partial;
    const double amplitude = amplitude_at(held, found, rate);
    EXPECT_NEAR(decibels(amplitude / 0.05), 0, 1) << partial;
    wanted_power += amplitude * amplitude / 2;
  }
  double whole_power = 0;
  for (const double amplitude : spectrum(held)) whole_power += amplitude * amplitude / 2;
  double pure_power = 0;  // the window spreads a partial over several bins
  for (const double amplitude : spectrum(sine(1000, 1, 1.2, rate)))
    pure_power += amplitude * amplitude;
  EXPECT_LT(whole_power / pure_power / wanted_power - 1, 0.001);
}

TEST(PitchEffect, MovesEveryPartialOfAChord) {
  for (const float shift : {-24.0f, -12.0f, -0.3f, 7.0f, 24.0f}) {
    expect_clean_shift(chord_partials({57, 61, 64, 67}), shift, kEffectRate);
  }
}

TEST(PitchEffect, TakesAGuitarsLowEAndLowChordsAnOctaveDown) {
  expect_clean_shift(chord_partials({40}, 12), -12, kEffectRate);
  expect_clean_shift(chord_partials({40, 44, 47}), -12, kEffectRate);
  expect_clean_shift(chord_partials({43, 47, 50, 55, 59, 67}), -12, kEffectRate);
}

TEST(PitchEffect, IsAsGoodAndAsPromptAtAnyRate) {
  for (const double rate : {22050.0, 44100.0, 96000.0, 192000.0}) {
    expect_clean_shift(chord_partials({40, 47, 52, 56}), -12, rate);
    const auto effect = make_effect("pitch", {{"shift", 5}}, rate);
    const Samples out = play(*effect, impulse(0.1, rate)).left;
    const auto arrival = static_cast<double>(std::ranges::max_element(out) - out.begin());
    EXPECT_LT(arrival / rate, 0.025);
    EXPECT_NEAR(arrival, effect->readings()->latency.load(), 0.0005 * rate);
  }
}

TEST(PitchEffect, IsAPlainDelayWithoutAShiftAlsoAfterOne) {
  const Sound in = stereo_noise(2.5);
  const auto effect = make_effect("pitch", {{"shift", 3}});
  const auto centre = [&] { apply_settings(*effect, "pitch", {{"shift", 0}}); };
  const Sound out = play(*effect, in, {{frame_at(0.3), centre}});
  const View late = View(out.right).subspan(frame_at(2) + effect->readings()->latency);
  EXPECT_LT(peak_difference(late, View(in.right).subspan(frame_at(2), late.size())), 1e-4);
}

TEST(PitchEffect, NeitherDoublesNorSmearsAnAttack) {
  for (const float shift : {-12.0f, -5.0f, 7.0f, 12.0f}) {
    for (const double start : {0.1, 0.1013, 0.1027}) {
      Samples in(frame_at(0.3));
      std::ranges::copy(white_noise(0.5, 0.001, kEffectRate), &in[frame_at(start)]);
      const Samples out = shifted_by(shift, in);
      const auto energy = [&](double from, double to) {
        return std::pow(rms(between(out, from, to, kEffectRate)), 2) * (to - from);
      };
      const double due = start + 0.021;
      const double stray = energy(0, due - 0.002) + energy(due + 0.004, 0.3);
      EXPECT_LT(stray, 0.01 * energy(0, 0.3)) << shift << " at " << start;
      EXPECT_LT(peak(between(out, 0.2, 0.3, kEffectRate)), 1e-6) << shift << " at " << start;
    }
  }
}

TEST(PitchEffect, LeavesNoGhostOfAChordThatIsMuted) {
  const Sound in = on_both_sides(chord_of(chord_partials({40, 44, 47}), 0.6, kEffectRate));
  const Samples out = shifted_by(-12, followed_by_silence(in, 0.3).left);
  EXPECT_LT(decibels(rms(between(out, 0.645, 0.9, kEffectRate)) / rms(in.left)), -30);
}

TEST(PitchEffect, FollowsABend) {
  const auto bent = [](double ratio) {
    Samples tone(frame_at(1));
    double phase = 0;
    for (std::size_t frame = 0; frame < tone.size(); ++frame) {
      const double bend = std::clamp(static_cast<double>(frame) / kEffectRate - 0.4, 0.0, 0.4) * 5;
      phase += ratio * dsp::hertz_from_pitch(67 + bend) / kEffectRate;
      tone[frame] = static_cast<float>(0.3 * std::sin(2 * std::numbers::pi * phase));
    }
    return tone;
  };
  const Samples out = shifted_by(12, bent(1));
  const Samples ideal = bent(2);
  for (const double time : {0.35, 0.45, 0.55, 0.65, 0.8}) {
    const auto pitch_of = [](const Samples& tone, double from) {
      return strongest_frequency(between(tone, from, from + 0.05, kEffectRate), 700, 950,
                                 kEffectRate);
    };
    EXPECT_NEAR(cents(pitch_of(out, time + 0.021), pitch_of(ideal, time)), 0, 5) << time;
  }
}

TEST(PitchEffect, KeepsTheSidesApartWhenAMonoSoundTurnsStereo) {
  Sound in = on_both_sides(sine(220, 0.2, 1.2, kEffectRate));
  const Samples other = sine(500, 0.2, 0.8, kEffectRate);
  std::ranges::transform(other, View(in.right).subspan(frame_at(0.4)), &in.right[frame_at(0.4)],
                         std::plus());
  const Sound out = play(*make_effect("pitch", {{"shift", 12}}), in);
  const auto level = [](const Samples& side, double hertz) {
    return amplitude_at(between(side, 0.7, 1.2, kEffectRate), hertz, kEffectRate);
  };
  EXPECT_NEAR(level(out.left, 440), 0.2, 0.005);
  EXPECT_NEAR(level(out.right, 440), 0.2, 0.005);
  EXPECT_NEAR(level(out.right, 1000), 0.2, 0.005);
  EXPECT_LT(level(out.left, 1000), 1e-4);
  EXPECT_LT(roughness(between(out.right, 0.3, 0.5, kEffectRate)), 0.02);
}

}  // namespace
}  // namespace sackbut::test

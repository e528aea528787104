#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <utility>

#include "dsp/core/units.h"
#include "tests/dsp/effects/fixture.h"

namespace sackbut::test {
namespace {

constexpr dsp::MusicalKey kCMajor{0, 0b1010'1011'0101};
constexpr double kVowelFormant = 900;

using Melody = std::function<double(double seconds)>;

Melody held_note(double pitch, double vibrato = 0) {
  return [=](double time) { return pitch + vibrato * std::sin(2 * std::numbers::pi * 5.5 * time); };
}

// Harmonics that fall away, through one resonance.
Samples vowel(const Melody& melody, double seconds, double rate = kEffectRate) {
  Samples sound(static_cast<std::size_t>(seconds * rate));
  const double radius = std::exp(-std::numbers::pi * 150 / rate);
  const double turn = 2 * radius * std::cos(2 * std::numbers::pi * kVowelFormant / rate);
  double phase = 0;
  double last = 0;
  double earlier = 0;
  for (std::size_t frame = 0; frame < sound.size(); ++frame) {
    const double hertz = dsp::hertz_from_pitch(melody(static_cast<double>(frame) / rate));
    phase += 2 * std::numbers::pi * hertz / rate;
    double source = 0;
    const auto step = std::polar(1.0, phase);
    auto wave = step;
    for (int harmonic = 1; harmonic <= 24 && harmonic * hertz < 8000; ++harmonic, wave *= step)
      source += 0.03 * wave.imag() / std::sqrt(harmonic);
    const double next =
        (1 - turn + radius * radius) * source + turn * last - radius * radius * earlier;
    earlier = std::exchange(last, next);
    sound[frame] = static_cast<float>(next);
  }
  return sound;
}

// The voices alone, unless the settings say otherwise.
Sound harmonised(const Samples& in, const EffectSettings& settings = {},
                 dsp::MusicalKey key = kCMajor, double rate = kEffectRate) {
  const auto effect = make_effect("harmony", {{"mix", 1}}, rate);
  apply_settings(*effect, "harmony", settings);
  const dsp::ProcessContext context{.sample_rate = rate, .key = key};
  return play_through([&](dsp::StereoBlock block) { effect->process(block, context); },
                      on_both_sides(in), {}, dsp::kMaxBlock);
}

// Of the strongest partial within three semitones of `near`.
double pitch_between(View sound, double from, double to, double near, double rate = kEffectRate) {
  return dsp::pitch_from_hertz(strongest_frequency(between(sound, from, to, rate),
                                                   dsp::hertz_from_pitch(near - 3),
                                                   dsp::hertz_from_pitch(near + 3), rate));
}

// How far the voice is above the lead, every 20 ms.
std::vector<double> intervals_of(const Melody& melody, double seconds, dsp::MusicalKey key,
                                 int steps) {
  const Samples out = harmonised(vowel(melody, seconds), {{"steps", steps}}, key).left;
  std::vector<double> intervals;
  for (int step = 5; step * 0.02 + 0.04 < seconds; ++step) {
    const double time = step * 0.02;
    const double lead = melody(time + 0.015 - 0.013);  // the voice's delay
    intervals.push_back(pitch_between(out, time, time + 0.03, lead + 3.5) - lead);
  }
  return intervals;
}

TEST(Harmony, AddsTheThirdOfTheKeyFromATubasNotesToAFlutes) {
  const std::pair<int, int> thirds[] = {{29, 33}, {36, 40}, {40, 43}, {47, 50}, {60, 64},
                                        {62, 65}, {71, 74}, {84, 88}, {95, 98}};
  for (const auto& [lead, third] : thirds) {
    const Samples in = vowel(held_note(lead), 0.7);
    for (const float formant : {0.0f, 1.0f}) {
      const Samples out = harmonised(in, {{"formant", formant}}).left;
      EXPECT_NEAR(pitch_between(out, 0.2, 0.7, third), third, 0.1) << lead;
      EXPECT_NEAR(decibels(rms(between(out, 0.2, 0.7, kEffectRate)) / rms(in)), 0, 1.5) << lead;
    }
  }
}

TEST(Harmony, WorksOnAPureToneAtAnyRate) {
  for (const double rate : {22050.0, 44100.0, 96000.0, 192000.0}) {
    const Samples in = sine(dsp::hertz_from_pitch(62), 0.3, 0.4, rate);
    const Samples out = harmonised(in, {}, kCMajor, rate).left;
    EXPECT_NEAR(pitch_between(out, 0.1, 0.4, 65, rate), 65, 0.1) << rate;
    const View held = between(out, 0.1, 0.4, rate);
    EXPECT_NEAR(amplitude_at(held, dsp::hertz_from_pitch(65), rate), 0.3, 0.02) << rate;
  }
}

TEST(Harmony, PutsTwoVoicesOnTheirSidesAtTheirLevels) {
  const Samples in = sine(dsp::hertz_from_pitch(60), 0.2, 0.5, kEffectRate);
  const Sound out = harmonised(in, {{"steps2", -3}, {"level2", -6}, {"spread", 1}});
  EXPECT_NEAR(pitch_between(out.left, 0.1, 0.5, 64), 64, 0.1);
  EXPECT_NEAR(pitch_between(out.right, 0.1, 0.5, 55), 55, 0.1);
  EXPECT_NEAR(decibels(rms(out.right) / rms(out.left)), -6, 0.7);
}

TEST(Harmony, CountsSemitonesWithoutAKeyAndStaysInOneOnAnAccidental) {
  const Samples in = vowel(held_note(61.1), 0.4);
  EXPECT_NEAR(pitch_between(harmonised(in, {}, {}).left, 0.1, 0.4, 63), 63.1, 0.1);
  EXPECT_NEAR(pitch_between(harmonised(in).left, 0.1, 0.4, 65), 65.1, 0.1);
}

// From 20 ms after a note's start, the waves are the new voice's length.
TEST(Harmony, SingsWithin20MillisecondsAbove150Hertz) {
  for (const double lead : {50.4, 57.0, 72.0}) {
    for (const double start : {0.05, 0.0507, 0.0514}) {
      Samples in(frame_at(start));
      const Samples note = vowel(held_note(lead), 0.1);
      in.insert(in.end(), note.begin(), note.end());
      const Samples out = harmonised(in, {{"steps", 4}}, {}).left;
      const auto period = frame_at(1 / dsp::hertz_from_pitch(lead + 4));
      const View wave = View(out).subspan(frame_at(start + 0.02), period);
      const View next = View(out).subspan(frame_at(start + 0.02) + period, period);
      double product = 0;
      for (std::size_t frame = 0; frame < period; ++frame) product += wave[frame] * next[frame];
      EXPECT_GT(product / (static_cast<double>(period) * rms(wave) * rms(next)), 0.8) << lead;
      EXPECT_GT(rms(wave), 0.5 * rms(note)) << lead;
    }
  }
}

TEST(Harmony, FollowsVibratoAndSlides) {
  for (const double interval : intervals_of(held_note(64, 0.7), 1, kCMajor, 2))
    EXPECT_NEAR(interval, 3, 0.15);
  for (const double interval : intervals_of([](double time) { return 57 + 10 * time; }, 1, {}, 4))
    EXPECT_NEAR(interval, 4, 0.1);
}

TEST(Harmony, DoesNotFlutterBetweenTwoNotes) {
  for (const double between_notes : {60.5, 61.0, 64.5, 71.5}) {
    const auto intervals = intervals_of(held_note(between_notes, 0.4), 1.5, kCMajor, 2);
    const auto [least, most] = std::ranges::minmax(std::span(intervals).subspan(5));
    EXPECT_LT(most - least, 0.3) << between_notes;
  }
}

TEST(Harmony, ChangesItsIntervalWithALegatoStep) {
  const Samples out = harmonised(vowel([](double time) { return time < 0.3 ? 64 : 65; }, 0.4)).left;
  EXPECT_NEAR(pitch_between(out, 0.2, 0.3, 68), 67, 0.1);
  EXPECT_NEAR(pitch_between(out, 0.33, 0.36, 68), 69, 0.1);
}

TEST(Harmony, PassesBreathAsItIs) {
  Samples breath = white_noise(0.3, 1, kEffectRate);
  for (std::size_t frame = 2; frame < breath.size(); ++frame)
    breath[frame] = 0.05f * breath[frame] + 1.8f * breath[frame - 1] - 0.84f * breath[frame - 2];
  for (const Samples& in : {breath, white_noise(0.3, 1, kEffectRate)}) {
    const Samples out = harmonised(in).left;
    Samples change(frame_at(0.9));
    for (std::size_t frame = 0; frame < change.size(); ++frame)
      change[frame] = out[frame + 624] - in[frame];
    EXPECT_LT(decibels(rms(change) / rms(in)), -18);  // what its filter takes from the bass
  }
}

TEST(Harmony, KeepsTheFormantOrTakesItAlong) {
  const Samples in = vowel(held_note(43), 0.5);
  for (const float steps : {-5.0f, 7.0f}) {
    const auto formant_of = [&](float keep) {
      const Samples out = harmonised(in, {{"steps", steps}, {"formant", keep}}, {}).left;
      return strongest_frequency(between(out, 0.1, 0.5, kEffectRate), 400, 2000, kEffectRate);
    };
    EXPECT_NEAR(formant_of(1), kVowelFormant, 75) << steps;
    EXPECT_NEAR(formant_of(0), kVowelFormant * std::exp2(steps / 12), 75) << steps;
  }
}

TEST(Harmony, CorrectPullsTheLeadAndItsVoicesIntoTheKey) {
  const Samples flat = vowel(held_note(61.6), 0.6);
  const auto pitch_with = [&](const EffectSettings& settings, double near) {
    return pitch_between(harmonised(flat, settings).left, 0.15, 0.6, near);
  };
  EXPECT_NEAR(pitch_with({{"correct", 1}, {"mix", 0}}, 62), 62, 0.05);
  EXPECT_NEAR(pitch_with({{"correct", 0.5}, {"mix", 0}}, 62), 61.8, 0.05);
  EXPECT_NEAR(pitch_with({{"correct", 1}, {"steps", 0}}, 62), 62, 0.05);
  EXPECT_NEAR(pitch_with({{"correct", 1}}, 65), 65, 0.05);
  EXPECT_NEAR(pitch_with({}, 65), 64.6, 0.05);
  EXPECT_EQ(harmonised(flat, {{"correct", 1}, {"bypass", 1}}).left, flat);
}

TEST(Harmony, TheCorrectedLeadDoesNotClickOnPanicOrBypass) {
  const auto effect = make_effect("harmony", {{"correct", 1}, {"mix", 0}});
  const auto bypass = [&](float on) { apply_settings(*effect, "harmony", {{"bypass", on}}); };
  const Sound out = play(*effect, on_both_sides(sine(113, 0.3, 1, kEffectRate)),
                         {{frame_at(0.2), [&] { effect->clear(); }},
                          {frame_at(0.5), [&] { bypass(1); }},
                          {frame_at(0.7), [&] { bypass(0); }}});
  EXPECT_LT(roughness(between(out.left, 0.1, 1, kEffectRate)), 0.002);
}

// Noise, which every effect is tried on, never reaches the grains.
TEST(Harmony, SingsTheSameForAnyBlocksAndInEveryVersion) {
  const Sound in = on_both_sides(vowel([](double time) { return 45 + 30 * time; }, 0.6));
  const auto render = [&](std::size_t block, dsp::Isa isa) {
    const auto effect = make_effect("harmony", {{"steps2", -12}, {"correct", 1}});
    effect->use_isa(isa);
    const auto change = [&] {
      apply_settings(*effect, "harmony", {{"steps", 24}, {"formant", 0}});
    };
    return play(*effect, in, {{frame_at(0.3011), change}}, block);
  };
  const Sound whole = render(dsp::kMaxBlock, dsp::Isa::c);
  EXPECT_LT(largest_difference(render(0, dsp::Isa::c), whole), 1e-6);
  for (const dsp::Isa isa : dsp::supported_isas())
    EXPECT_LT(decibels(largest_difference(render(64, isa), whole) + 1e-12), -70) << name_of(isa);
}

}  // namespace
}  // namespace sackbut::test

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <random>

#include "dsp/kernels/check/effect_cases.h"
#include "tests/dsp/effects/fixture.h"
#include "tests/support/guard.h"
#include "tests/support/kernel_check.h"

// What must hold for every effect, and so is checked for a new one without a line being added here.
namespace sackbut::test {
namespace {

using dsp::Effect;
using dsp::Parameter;

// An effect with settings that reach a part of it that its defaults do not.
struct Variant {
  std::string_view name;
  EffectSettings settings;

  friend void PrintTo(const Variant& variant, std::ostream* out) { *out << variant.name; }
};

std::vector<Variant> variants() {
  std::vector<Variant> all = {
      {"balance", {{"position", 0.8}}},
      {"distortion", {{"shape", 1}}},
      {"wah", {{"mode", 1}}},
      {"wah", {{"mode", 2}}},
      {"filter", {{"type", 1}, {"resonance", 0.5}, {"cutoff", 300}}},
      {"echo", {{"time", 0.031}, {"feedback", 0.7}}},
      {"delay", {{"time", 0.043}}},
      {"eq", {{"low_cut", 60}, {"mid_gain", 9}, {"mid2_gain", -6}, {"high_cut", 7000}}},
      {"tremolo", {{"wave", 2}, {"spread", 0.7}}},
      {"compressor", {{"threshold", -40}, {"attack", 0.05}, {"release", 0.02}}},
      {"pitch", {{"shift", -12}}},
      {"harmony", {{"steps2", -5}, {"formant", 0}, {"spread", 0.5}}},
  };
  for (const dsp::EffectType& type : dsp::effect_types()) all.push_back({type.name, {}});
  return all;
}

class EveryEffect : public ::testing::TestWithParam<Variant> {
 protected:
  static std::unique_ptr<Effect> make(double rate = kEffectRate) {
    return make_effect(GetParam().name, GetParam().settings, rate);
  }
  static void set(Effect& effect, const EffectSettings& settings) {
    apply_settings(effect, GetParam().name, settings);
  }
  static std::span<const Parameter> parameters() {
    return dsp::effect_types()[effect_index(GetParam().name)].parameters;
  }

  // The most by which one of the effect's gains can raise the sound, for those made to do that.
  static double most_boost() {
    const std::string_view name = GetParam().name;
    return name == "eq" || name == "compressor" || name == "cabinet" ? 16 : 1;
  }

  // A low tone that starts gently, on which any click stands out.
  static Sound smooth_tone(double seconds) {
    Samples tone = sine(110, 0.15, seconds, kEffectRate);
    for (std::size_t frame = 0; frame < frame_at(0.02); ++frame) {
      tone[frame] *= static_cast<float>(frame) / frame_at(0.02);
    }
    return on_both_sides(tone);
  }

  // Sets parameters at random, often to their limits, and now and then clears the effect.
  static std::vector<Cue> fiddling(Effect& effect, std::size_t frames) {
    std::vector<Cue> cues;
    std::mt19937 random(7);
    for (std::size_t frame = 100; frame < frames; frame += random() % 600) {
      const std::size_t index = random() % parameters().size();
      const Parameter& parameter = parameters()[index];
      const float share = std::clamp(static_cast<float>(random() % 140) / 100 - 0.3f, 0.0f, 1.0f);
      float value = std::lerp(parameter.min, parameter.max, share * share * share);
      if (parameter.kind != dsp::Kind::number) value = std::round(value);
      cues.push_back({frame, [&effect, index, value] { effect.set(index, value); }});
      if (random() % 30 == 0) cues.push_back({frame, [&effect] { effect.clear(); }});
    }
    return cues;
  }
};

INSTANTIATE_TEST_SUITE_P(, EveryEffect, ::testing::ValuesIn(variants()), [](const auto& tested) {
  return std::string(tested.param.name) + std::to_string(tested.index);
});

TEST_P(EveryEffect, PassesTheInputExactlyWhenBypassedOrDry) {
  const Sound in = stereo_noise(0.05);
  for (const EffectSettings& settings : {EffectSettings{{"bypass", 1}}, {{"mix", 0}}}) {
    const auto effect = make();
    set(*effect, settings);
    EXPECT_EQ(largest_difference(play(*effect, in), in), 0);
    EXPECT_FALSE(effect->ringing());
  }
}

TEST_P(EveryEffect, IsTheSameForAnyBlocksWhileItsKnobsMove) {
  const auto render = [](std::size_t block) {
    const auto effect = make();
    return play(*effect, stereo_noise(0.7), fiddling(*effect, frame_at(0.6)), block);
  };
  const Sound whole = render(dsp::kMaxBlock);
  for (const std::size_t block : {0, 1, 64})
    EXPECT_LT(largest_difference(render(block), whole), 1e-5) << block;
}

TEST_P(EveryEffect, SoundsTheSameInEveryVersionAndWhileSwitching) {
  const Sound in = stereo_noise(0.5);
  const auto reference = make();
  reference->use_isa(dsp::Isa::c);
  const Sound expected = play(*reference, in);
  for (const dsp::Isa isa : dsp::supported_isas()) {
    const auto effect = make();
    std::vector<Cue> cues;
    for (std::size_t turn = 0; turn < 10; ++turn) {
      cues.push_back(
          {turn * 2345, [&, turn] { effect->use_isa(turn % 2 == 0 ? isa : dsp::Isa::c); }});
    }
    EXPECT_LT(decibels(largest_difference(play(*effect, in, cues), expected) + 1e-12), -90)
        << name_of(isa);
  }
}

// A jump in a setting may make the sound no rougher than it is at either end, or than a slow fade.
TEST_P(EveryEffect, DoesNotClickWhenAnySettingJumps) {
  const Sound in = smooth_tone(0.65);
  for (const Parameter& parameter : parameters()) {
    const bool shared = parameter.name == "mix" || parameter.name == "bypass";
    if (GetParam().name == "bitcrusher" && !shared) continue;  // steps are what it is for
    const auto roughness_between = [&](float from, float to) {
      const auto effect = make();
      set(*effect, {{parameter.name, from}});
      const auto jump = [&] { set(*effect, {{parameter.name, to}}); };
      const Sound out = play(*effect, in, {{frame_at(0.402), jump}});
      return std::max(roughness(out.left), roughness(out.right));
    };
    const float low = parameter.min;
    const float high = parameter.max;
    const double steady = std::max(roughness_between(low, low), roughness_between(high, high));
    EXPECT_LT(roughness_between(low, high), 2 * steady + 0.002) << parameter.name << " rising";
    EXPECT_LT(roughness_between(high, low), 2 * steady + 0.002) << parameter.name << " falling";
  }
}

TEST_P(EveryEffect, ForgetsNanAndInfinity) {
  Sound clean = stereo_noise(0.5);
  Sound spoilt = clean;
  constexpr float kInfinity = std::numeric_limits<float>::infinity();
  std::size_t frame = 0;
  for (const float bad : {std::nanf(""), kInfinity, -kInfinity, 3e38f, -std::nanf("")}) {
    frame += 251;
    spoilt.left[frame] = spoilt.right[frame + 1] = bad;
    clean.left[frame] = clean.right[frame + 1] = 0;
  }
  for (const dsp::Isa isa : dsp::supported_isas()) {
    const auto effects = std::array{make(), make()};
    for (const auto& effect : effects) effect->use_isa(isa);
    EXPECT_EQ(
        largest_difference(play(*effects[0], spoilt, {}, 253), play(*effects[1], clean, {}, 253)),
        0)
        << name_of(isa);
  }
}

TEST_P(EveryEffect, StaysBoundedAndRealTimeAtAnyRateWhileItsKnobsMove) {
  for (const double rate : {dsp::kMinSampleRate, 44100.0, dsp::kMaxSampleRate}) {
    const auto effect = make(rate);
    Sound sound = stereo_noise(100000 / rate, rate);
    const std::vector<Cue> cues = fiddling(*effect, sound.left.size());
    EXPECT_EQ(forbidden_call_in([&] { sound = play(*effect, std::move(sound), cues, 0); }), "");
    const double most = GetParam().name == "distortion" ? 101 : 8 * most_boost();  // 101 is 40 dB
    EXPECT_LT(peak(sound.left), most) << rate;
    EXPECT_LT(peak(sound.right), most) << rate;
  }
}

TEST_P(EveryEffect, RingsUntilItsTailEndsAndLittleLonger) {
  constexpr double kRate = 16000;
  const auto effect = make(kRate);
  EXPECT_FALSE(effect->ringing());
  play(*effect, stereo_noise(0.01, kRate));
  Samples tail;
  while (effect->ringing() && tail.size() < frame_at(2)) {
    const Sound part = play(*effect, followed_by_silence({}, 0.005, kRate));
    tail.insert(tail.end(), part.left.begin(), part.left.end());
  }
  EXPECT_LT(peak(play(*effect, followed_by_silence({}, 1, kRate)).left), 1e-5);
  const auto last_heard =
      std::find_if(tail.rbegin(), tail.rend(), [](float x) { return std::abs(x) > 1e-6; });
  // A compressor runs on in silence until it has let go.
  EXPECT_LT(last_heard - tail.rbegin(), (GetParam().name == "compressor" ? 0.9 : 0.4) * kRate);
}

TEST_P(EveryEffect, ClearsWithoutAClick) {
  const auto effect = make();
  const Sound in = smooth_tone(0.9);
  const Sound out = play(*effect, in, {{frame_at(0.402), [&] { effect->clear(); }}});
  EXPECT_LT(roughness(out.left), roughness(play(*make(), in).left) + 0.001);

  effect->clear();
  const Sound after = play(*effect, followed_by_silence({}, 0.5));
  EXPECT_LT(peak(between(after.left, 0.021, 0.5, kEffectRate)), 2e-3);
}

TEST(EffectKernels, EveryVersionAgreesWithC) {
  for (const dsp::KernelCase& kernel_case : dsp::effect_kernel_cases())
    EXPECT_EQ(check_kernel(kernel_case), "");
}

}  // namespace
}  // namespace sackbut::test

// Wheels, controllers and gestures, and what may not change the sound: the period and the kernels.
#include <random>

#include "tests/dsp/synth/rig.h"
#include "tests/support/guard.h"

namespace sackbut::test {
namespace {

// The last value reported for each parameter since this was last asked.
std::map<std::string_view, float> reported(Rig& rig) {
  std::map<std::string_view, float> values;
  for (auto& reports = rig.outbox.reports; reports.waiting() > 0; reports.pop()) {
    const auto& change = std::get<dsp::ParameterChanged>(reports.front());
    values[change.target.part == dsp::Part::synth ? dsp::kSynthParameters[change.index].name
                                                  : dsp::kAnalogParameters[change.index].name] =
        change.value;
  }
  return values;
}

double settled_pitch(Rig& rig) {
  rig.run(0.03);
  return rig.pitch();
}

double settled_gain(Rig& rig, const Samples& track) {
  rig.run(0.1);
  return peak(View(track).last(2400)) / kVoicePeak;
}

TEST(Bend, ResolvesFourteenBitsOverTheRangeThatRpnZeroSets) {
  Rig rig;
  rig.on(81);
  rig.send(midi::Type::bend, 0, -1);
  EXPECT_NEAR(settled_pitch(rig), 79, 0.002);
  for (const auto& [controller, value] : {std::pair{101, 0}, {100, 0}, {6, 47}, {38, 50}})
    rig.cc(controller, value);
  EXPECT_NEAR(settled_pitch(rig), 81 - 47.5, 0.005);
  rig.send(midi::Type::bend, 0, 1.0 / 8192);
  EXPECT_NEAR(settled_pitch(rig), 81 + 47.5 / 8192, 0.001);
  EXPECT_EQ(reported(rig)["bend_range"], 47.5f);
}

TEST(Bend, OtherDataEntryLeavesTheRange) {
  Rig rig;
  for (const auto& [controller, value] :
       {std::pair{6, 9}, {101, 0}, {100, 1}, {6, 9}, {100, 0}, {99, 0}, {6, 9}})
    rig.cc(controller, value);
  EXPECT_TRUE(reported(rig).empty());
}

TEST(Controllers, TheModWheelAddsVibrato) {
  Rig rig({{"lfo/rate", 1}, {"lfo/pitch", 0.25}, {"lfo/wheel", 1}});
  rig.on(93);
  rig.run(0.24);
  EXPECT_NEAR(rig.pitch(0.02), 93.25, 0.005);
  rig.cc(1, 127);
  rig.run(0.48);
  EXPECT_NEAR(rig.pitch(0.02), 93 - 1.25, 0.005);
}

TEST(Controllers, LevelAndExpressionFollowGeneralMidi) {
  for (const int controller : {2, 7, 11}) {
    Rig rig;
    rig.on(69);
    for (const double value : {64, 127, 0}) {
      rig.cc(controller, value);
      EXPECT_NEAR(settled_gain(rig, rig.left), std::pow(value / 127, 2), 0.002) << controller;
    }
  }
}

TEST(Controllers, PanKeepsThePowerAndTheSendFollowsIt) {
  Rig rig;
  rig.on(69);
  EXPECT_EQ(settled_gain(rig, rig.sent), 0);
  rig.cc(91, 127 / 2.0);
  for (const auto& [value, left, right] :
       {std::tuple{0, 1.4142, 0.0}, {64, 1, 1}, {127, 0, 1.4142}}) {
    rig.cc(10, value);
    EXPECT_NEAR(settled_gain(rig, rig.left), left, 0.002);
    EXPECT_NEAR(settled_gain(rig, rig.right), right, 0.002);
    EXPECT_NEAR(settled_gain(rig, rig.sent), left / 2, 0.002);
  }
}

TEST(Controllers, EachSoundsLikeSettingItsParameter) {
  const auto phrase = [](Rig& rig) {
    rig.set({{"voices", 1}});
    for (const int note : {48, 55}) {
      rig.on(note);
      rig.run(0.1);
      rig.off(note);
      rig.run(0.02);
    }
    return rig.left;
  };
  const Settings sound = {{"osc/1/wave", "saw"}, {"filter/type", "biquad"}, {"amp/sustain", 0.8}};
  Rig untouched(sound);
  phrase(untouched);
  const std::map<int, std::string_view> names = {
      {5, "glide"},          {71, "filter/resonance"}, {72, "amp/release"}, {73, "amp/attack"},
      {74, "filter/cutoff"}, {75, "amp/decay"},        {79, "amp/sustain"}};
  for (const auto& [controller, name] : names) {
    Rig turned(sound);
    turned.cc(controller, 40);
    Rig set(sound);
    set.set({{name, reported(turned).at(name)}});
    EXPECT_EQ(peak_difference(phrase(turned), phrase(set)), 0) << name;
    EXPECT_GT(peak_difference(turned.left, untouched.left), 0.005) << name;
  }
}

TEST(Controllers, ChoosingAShakerPutsItsOtherControlsBack) {
  const auto& type = *std::ranges::find(dsp::model_types(), "shakers", &dsp::ModelType::name);
  auto patch = std::make_unique<dsp::Patch>();
  patch->instrument = dsp::make_model(type, kRate, 1);
  patch->parameters = type.controls;
  patch->controllers = type.controllers;
  patch->model = &type;
  Rig rig;
  rig.synth.install(std::move(patch));
  for (const int controller : type.controllers) rig.cc(controller, 0);
  rig.cc(dsp::kShakerKindController, 11);

  std::vector<float> values(type.controls.size());
  for (auto& reports = rig.outbox.reports; reports.waiting() > 0; reports.pop()) {
    const auto& change = std::get<dsp::ParameterChanged>(reports.front());
    values.at(change.index) = change.value;
  }
  for (std::size_t index = 0; index < values.size(); ++index) {
    const bool kind = type.controllers[index] == dsp::kShakerKindController;
    EXPECT_FLOAT_EQ(values[index], kind ? 11.0f / static_cast<float>(type.choices[index] - 1)
                                        : type.controls[index].initial)
        << type.controls[index].name;
  }
}

TEST(Controllers, VelocityMattersAsMuchAsItIsToldTo) {
  for (const auto& [sensitivity, gain] : {std::pair{0.0, 1.0}, {0.5, 0.5625}, {1, 0.25}}) {
    Rig rig({{"velocity", sensitivity}});
    rig.on(69, 127 / 2.0);
    EXPECT_NEAR(settled_gain(rig, rig.left), gain, 0.002);
  }
}

TEST(Controllers, AllSoundOffBeatsThePedalAndTheRelease) {
  Rig rig({{"amp/release", 20}});
  rig.pedal(true);
  rig.on(48);
  rig.run(0.1);
  rig.cc(120, 0);
  rig.run(0.007);
  EXPECT_TRUE(rig.synth.idle());
  EXPECT_LT(roughness(rig.left), kClick);
}

TEST(Controllers, ResetPutsBackTheWheelsExpressionAndPedal) {
  Rig rig;
  rig.pedal(true);
  rig.on(60);
  rig.off(60);
  rig.on(72);
  rig.send(midi::Type::bend, 0, 1);
  rig.cc(1, 127);
  rig.cc(11, 20);
  rig.run(0.05);
  rig.cc(121, 0);
  EXPECT_EQ(rig.notes(), std::vector{72});
  EXPECT_NEAR(rig.level_of(rig.run(0.3), 72), kVoicePeak, 1e-3);
}

TEST(Controllers, ModeMessagesEndTheNotesAndSwitchMonoAndPoly) {
  Rig rig({{"voices", 6}});
  for (int controller = 123; controller <= 127; ++controller) {
    rig.on(60);
    rig.on(64);
    rig.run(0.01);
    rig.cc(controller, 0);
    EXPECT_EQ(rig.notes(), std::vector<int>{}) << controller;
    if (controller >= 126) {
      EXPECT_EQ(reported(rig)["voices"], controller == 126 ? 1 : 6);
    }
  }
}

TEST(Controllers, ProgramChangeIsReportedUnlessSwitchedOff) {
  Rig rig;
  rig.send(midi::Type::program, 38, 0);
  rig.set({{"program_change", 0}});
  rig.send(midi::Type::program, 39, 0);
  ASSERT_EQ(rig.outbox.reports.waiting(), 1U);
  EXPECT_EQ(std::get<dsp::ProgramChanged>(rig.outbox.reports.front()).program, 38);
}

// A sine has nothing above 2 kHz, so whatever is found there was made by the change.
double splatter(View sound) {
  const std::vector<double> bins = spectrum(sound);
  const auto first = static_cast<long>(2000 / kRate * static_cast<double>(sound.size()));
  return decibels(*std::max_element(bins.begin() + first, bins.end()) / kVoicePeak);
}

TEST(Smoothing, NoParameterClicksWhenItJumpsBetweenItsLimits) {
  const auto try_each = [](std::span<const dsp::Parameter> table, const char* filter) {
    for (const dsp::Parameter& parameter : table) {
      // These bring edges of their own.
      if (parameter.name.ends_with("wave") || parameter.name == "filter/drive") continue;
      Rig rig({{"filter/type", filter},
               {"filter/cutoff", 300},
               {"osc/2/wave", "sine"},
               {"osc/3/wave", "sine"},
               {"osc/4/wave", "sine"},
               {"filter/amount", 1}});
      rig.on(24);
      for (const float value : {parameter.max, parameter.min, parameter.max}) {
        rig.run(0.0411);
        rig.set({{parameter.name, value}});
      }
      rig.run(0.03);
      const double louder = std::max(peak(rig.left) / kVoicePeak, 1.0);
      EXPECT_LT(roughness(rig.left), kClick * louder) << parameter.name << " " << filter;
    }
  };
  for (const char* filter : {"biquad", "ladder"}) {
    try_each(dsp::kSynthParameters, filter);
    try_each(dsp::kAnalogParameters, filter);
  }
}

TEST(Smoothing, AChangeOfWaveOrDriveIsAFade) {
  for (const Setting& change : {Setting{"osc/1/wave", "square"}, Setting{"filter/drive", 1}}) {
    Rig changed;
    Rig unchanged;
    for (Rig* rig : {&changed, &unchanged}) {
      rig->on(36);
      rig->run(0.0625);
    }
    changed.set({change});
    EXPECT_LT(peak_difference(changed.run(0.0002), unchanged.run(0.0002)), kVoicePeak / 100);
    EXPECT_GT(peak_difference(changed.run(0.05), unchanged.run(0.05)), kVoicePeak / 4);
  }
}

TEST(Smoothing, TurningAKnobMakesNoZipperNoise) {
  for (const int controller : {1, 7, 10, 11, 71, 74, 79}) {
    Rig rig({{"filter/type", "biquad"}, {"filter/cutoff", 300}});
    rig.on(57);
    rig.cc(controller, 0);
    rig.run(0.3);
    for (int value = 0; value < 128; value += 2) {
      rig.cc(controller, value);
      rig.run(0.005);
    }
    EXPECT_LT(splatter(between(rig.left, 0.3, 0.62, kRate)), -90) << controller;
  }
}

// Moves the pointer to and fro at `speed` pad widths a second, with a network's uneven timing.
void bow(Rig& rig, double speed, double seconds) {
  std::mt19937 random(1);
  for (double t = 0; t < seconds;) {
    rig.send(midi::Type::gesture, std::abs(std::remainder(speed * t, 2)), 0.5);
    const double wait = 0.001 * static_cast<double>(random() % 30);
    rig.run(wait);
    t += wait;
  }
}

TEST(Gesture, SpeedBecomesExpressionWithoutACrackle) {
  for (const double speed : {0.5, 1.0, 4.0}) {
    Rig rig({{"gesture_scale", "linear"}, {"gesture_speed", 2}});
    rig.on(45);
    bow(rig, speed, 0.9);
    EXPECT_NEAR(reported(rig)["expression"], std::min(speed / 2, 1.0), 0.03);
    rig.run(0.8);
    EXPECT_EQ(peak(rig.run(0.1)), 0) << "a bow at rest is silent";
    EXPECT_LT(roughness(rig.left), kClick / 4);
    EXPECT_LT(splatter(between(rig.left, 0.05, 1.2, kRate)), -90);
  }
}

TEST(Gesture, TheKeyboardSoundsAgainOnceTheBowIsPutDown) {
  Rig rig;
  bow(rig, 1, 0.3);
  rig.run(1.1);
  rig.on(69);
  EXPECT_NEAR(settled_gain(rig, rig.left), 1, 0.002);
}

// Everything at once. `isa_at` gives the kernels for each step.
Samples performance(std::size_t period, const std::function<dsp::Isa(int)>& isa_at) {
  Rig rig({{"osc/1/wave", "saw"},
           {"osc/2/wave", "pulse"},
           {"osc/2/level", 0.5},
           {"osc/3/wave", "triangle"},
           {"osc/3/level", 0.5},
           {"osc/4/wave", "noise"},
           {"osc/4/level", 0.1},
           {"filter/amount", 2},
           {"filter/cutoff", 900},
           {"filter/resonance", 0.7},
           {"lfo/cutoff", 0.5},
           {"voices", 11},
           {"glide", 0.05},
           {"amp/release", 0.03},
           {"amp/sustain", 0.6}});
  rig.period = period;
  std::mt19937 random(7);
  const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
  for (int step = 0; step < 300; ++step) {
    rig.use(isa_at(step));
    rig.on(40 + below(24), 30 + below(98));
    rig.off(40 + below(24));
    rig.cc(std::array{1, 10, 71, 74, 79, 91}[below(6)], below(110));
    if (step % 9 == 0) rig.send(midi::Type::bend, 0, below(100) / 100.0);
    if (step % 20 == 0)
      rig.set({{"filter/type", 1.0 * below(3)}, {"filter/drive", 0.3 * below(2)}});
    if (step % 31 == 0)
      rig.set({{"osc/2/wave", 1.0 * below(6)}, {"osc/2/width", 0.1 + 0.1 * below(8)}});
    if (step > 200) rig.send(midi::Type::gesture, below(10) / 100.0, 0);
    if (step == 250) rig.install({{"filter/type", "ladder"}});
    if (step % 70 == 69) rig.cc(123, 0);
    rig.run(step % 70 == 69 ? 0.1 : below(400) / kRate);
  }
  EXPECT_GT(rms(rig.left), 0.05);
  return rig.left;
}

TEST(Sameness, AnyPeriodGivesTheSameSound) {
  for (const dsp::Isa isa : {dsp::Isa::c, dsp::best_isa()}) {
    const Samples expected = performance(256, [isa](int) { return isa; });
    for (const std::size_t period : {1, 13, 64, 255}) {
      const Samples actual = performance(period, [isa](int) { return isa; });
      EXPECT_LT(decibels(peak_difference(actual, expected)), -80) << period;
    }
  }
}

TEST(Sameness, AssemblySoundsLikeCEvenWhenSwitchedInMidNote) {
  const Samples expected = performance(256, [](int) { return dsp::Isa::c; });
  for (const dsp::Isa isa : dsp::supported_isas()) {
    for (const int every : {1, 2}) {
      const Samples actual =
          performance(256, [=](int step) { return step % every == 0 ? isa : dsp::Isa::c; });
      EXPECT_LT(decibels(peak_difference(actual, expected)), -70) << name_of(isa);
      EXPECT_EQ(actual == expected, isa == dsp::Isa::c) << "the choice must reach the kernels";
    }
  }
}

TEST(AudioThread, PlayingNeverAllocatesOrLocks) {
  Rig rig({{"filter/type", "ladder"}});
  auto patch = std::make_unique<dsp::Patch>();
  patch->instrument = std::make_unique<dsp::Analog>(kRate);
  std::array<std::array<float, 64>, 4> out{};
  EXPECT_EQ(
      forbidden_call_in([&] {
        for (int number = 0; number < 128; ++number) {
          rig.on(number);
          rig.cc(number, 100);
          rig.send(midi::Type::gesture, number / 128.0, 0);
          if (number == 40) rig.synth.install(std::move(patch));
          rig.synth.render({out[0].data(), out[1].data(), 64}, {out[2].data(), out[3].data(), 64});
        }
      }),
      "");
  EXPECT_GT(peak(out[0]), 0);
}

}  // namespace
}  // namespace sackbut::test

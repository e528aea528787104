// The whole engine, driven through the tree. Player runs every cycle under the audio thread's
// guard.
#include "dsp/engine/engine.h"

#include <gmock/gmock.h>

#include <cmath>
#include <mutex>
#include <numbers>

#include "config/library/preset_section.h"
#include "tests/support/guard.h"
#include "tests/support/player.h"
#include "tests/support/sandbox.h"

namespace sackbut::test {
namespace {

using midi::Type;

constexpr double kRate = 48000;

// There are more than a chain holds, so the input's takes those that the mix's has no room for. The
// amp is left out, since it does nothing without a capture.
void chain_every_effect(Player& player) {
  std::array<std::string, 2> chains;
  int count = 0;
  for (const dsp::EffectType& type : dsp::effect_types()) {
    if (type.name != "amp") chains.at(count++ / 16).append(type.name).append(" ");
  }
  player.send("/fx/chain", {chains[0]});
  player.send("/input/fx/chain", {chains[1]});
  player.send("/input/fx/pitch/shift", {-5});
}

std::size_t first_sound(View samples) {
  return static_cast<std::size_t>(
      std::ranges::find_if(samples, [](float sample) { return sample != 0; }) - samples.begin());
}

void extend(Take& whole, const Take& part) {
  for (const midi::Event& event : part.midi)
    whole.midi.emplace_back(event).frame += whole.left.size();
  whole.left.insert(whole.left.end(), part.left.begin(), part.left.end());
  whole.right.insert(whole.right.end(), part.right.begin(), part.right.end());
}

// Synths, a model, the tracker, the generator, the input, the sends and the chain, with changes.
Take busy_piece(std::size_t period, const std::string& kernel, int bits) {
  Player player(kRate, period);
  if (kernel == "c") player.send("/kernel/*", {kernel});
  player.load(
      "synth:\n"
      "  1: {reverb: 0.4, glide: 0.1, osc: {2: {wave: pulse, level: 0.5}}, filter: {type: ladder, "
      "cutoff: 700, amount: 2}}\n"
      "  2: {instrument: plucked, pan: -0.5}\n  3: {voices: 1, lfo: {pitch: 0.3}, level: -6}\n"
      "generator: {amplitude: 0.02}\ntracker: {synth: 3, bend: follow}");
  chain_every_effect(player);
  player.send("/fx/bitcrusher/bits", {bits});
  const Samples mic = sine(233, 0.2, 0.3, kRate);
  const Samples line = sine(311, 0.05, 0.2, kRate);
  const Input input{mic,
                    line,
                    {{301, Type::note_on, 0, 48, 100},
                     {301, Type::note_on, 1, 60, 90},
                     {2777, Type::note_on, 0, 55, 70},
                     {5003, Type::bend, 0, 0, 0.5f},
                     {7001, Type::control, 0, 74, 90},
                     {9999, Type::note_off, 0, 48}}};
  Take take = player.play(0.4, input);
  player.send("/synth/2/instrument", {"analog"});
  player.send("/fx/*/mix", {0.3});
  extend(take, player.play(0.11));
  player.send("/fx/chain", {"echo reverb chorus2"});
  extend(take, player.play(0.4, input));
  return take;
}

TEST(Guard, TripsOnWhatTheAudioThreadMayNotDo) {
  std::vector<int> grown;
  std::mutex mutex;
  EXPECT_NE(forbidden_call_in([&] { grown.resize(100); }), "");
  EXPECT_NE(forbidden_call_in([&] { grown = std::vector<int>(); }), "");
  EXPECT_NE(forbidden_call_in([&] { const std::lock_guard lock(mutex); }), "");
  EXPECT_EQ(forbidden_call_in([] {}), "");
}

TEST(Guard, HoldsWhileEverythingChanges) {
  const Sandbox sandbox;
  Player player(kRate, 128, sandbox.folders());
  const Samples mic = sine(196, 0.3, 0.06, kRate);
  const Input input{mic,
                    mic,
                    {{0, Type::note_on, 0, 50, 100},
                     {9, Type::control, 0, 64, 127},
                     {70, Type::program, 1, 5},
                     {99, Type::note_off, 0, 50}}};
  const auto play = [&] {
    const bool limited = player.read("/master/limiter") == "1";
    EXPECT_LT(peak(player.play(0.06, input).left), limited ? 1 : INFINITY);
  };
  for (const std::string& name : player.app().presets().library().names()) {
    player.send("/preset/load", {name});
    play();
  }
  player.send("/preset/load", {"init"});
  player.send("/tracker/synth", {2});
  player.send("/fx/chain", {"amp delay delay2"});
  play();
  chain_every_effect(player);
  for (int instrument = 27; instrument >= 0; --instrument) {
    player.send("/synth/1/instrument", {instrument});
    player.send("/kernel/*", {dsp::best_isa() != dsp::Isa::c ? instrument % 2 : 0});
    play();
  }
  std::vector<std::string> addresses;
  for (const config::Node* node : player.app().tree().leaves()) {
    if (node->role == config::Role::parameter && !node->prepare)
      addresses.push_back(node->address + "/norm");
  }
  for (const double position : {1.0, 0.6, 0.0}) {
    for (const std::string& address : addresses) player.send(address, {position});
    play();
  }
  player.send("/panic");
  play();
}

TEST(Engine, SoundAndEventsAreTheSameAtAnyPeriod) {
  const Take reference = busy_piece(256, "asm", 8);
  ASSERT_GT(rms(reference.left), 0.01);
  ASSERT_GT(reference.midi.size(), 2U);
  for (const std::size_t period : {7, 64, 100, 4096}) {
    const Take take = busy_piece(period, "asm", 8);
    EXPECT_LT(decibels(peak_difference(take.left, reference.left)), -80) << period;
    EXPECT_LT(decibels(peak_difference(take.right, reference.right)), -80) << period;
    EXPECT_EQ(take.midi, reference.midi) << period;
  }
}

// A bitcrusher turns the least difference before it into a whole step, so its steps are small here.
TEST(Engine, AssemblySoundsAsCDoes) {
  const Take c = busy_piece(256, "c", 16);
  const Take assembly = busy_piece(256, "asm", 16);
  EXPECT_LT(decibels(peak_difference(c.left, assembly.left)), -70);
  EXPECT_LT(decibels(peak_difference(c.right, assembly.right)), -70);
}

TEST(Engine, EventsAndScheduledOrdersActAtTheirSample) {
  const std::size_t at_once =
      first_sound(Player().play(0.1, {.midi = {{0, Type::note_on, 0, 60, 100}}}).left);
  EXPECT_LE(at_once, 2U);
  EXPECT_EQ(first_sound(Player().play(0.1, {.midi = {{777, Type::note_on, 0, 60, 100}}}).left),
            777 + at_once);
  Player player;
  player.app().commands().schedule(1234);
  player.send("/synth/1/note", {60, 100});
  EXPECT_EQ(first_sound(player.play(0.1).left), 1234 + at_once);
}

TEST(Engine, NanAndInfinityAtTheInputsNeverComeOutOrStay) {
  Player player;
  player.load("tracker: {synth: 1}\nmaster: {limiter: off}");
  chain_every_effect(player);
  Samples broken = sine(220, 0.2, 0.2, kRate);
  for (const float value : {NAN, INFINITY, -INFINITY, 3e38f})
    std::fill_n(&broken[1000 + 50 * std::fpclassify(value) + (value < 0 ? 10 : 0)], 5, value);
  EXPECT_TRUE(std::isfinite(peak(player.play(0.2, {broken, broken}).left)));
  const Samples clean = sine(440, 0.2, 0.5, kRate);
  const Take take = player.play(0.5, {clean, clean});
  EXPECT_GT(rms(take.right), 0.01);
  EXPECT_THAT(take.midi, testing::Contains(testing::Field(&midi::Event::number, 69)));
  EXPECT_NEAR(config::number_in(player.read("/meter/mic")), 0.2, 0.25);
}

TEST(Limiter, LeavesQuietSoundAloneAndHoldsLoudSoundCleanlyWithinFullScale) {
  const Samples quiet = sine(100, 0.707, 0.2, kRate);
  EXPECT_EQ(Player().play(0.2, {.line = quiet}).left, quiet);
  for (const double amplitude : {0.9, 2.0, 15.0}) {
    Player player;
    const Samples loud = sine(50, amplitude, 1, kRate);
    const Samples out = player.play(1, {.line = loud}).left;
    EXPECT_LT(peak(out), 1);
    const View settled = between(out, 0.2, 1, kRate);
    EXPECT_GT(amplitude_at(settled, 50, kRate), 0.8);
    EXPECT_LT(decibels(amplitude_at(settled, 150, kRate)), -80) << amplitude;
    player.play(1);
    EXPECT_EQ(player.play(0.2, {.line = quiet}).left, quiet) << "it lets go again";
  }
}

TEST(Engine, APresetLoadsWithoutAClickWhileANoteIsHeld) {
  Player player;
  player.load("synth: {1: {osc: {1: {wave: sine}}}}\nfx: {chain: [echo, chorus]}");
  player.send("/synth/1/note", {45, 100});
  Take take = player.play(0.5);
  player.load(
      "synth: {1: {pan: 0.3, osc: {1: {wave: sine, level: 0.7}}, filter: {type: ladder, cutoff: "
      "900}}}\nfx: {chain: [delay, vibrato, echo]}");
  extend(take, player.play(1));
  const double level = peak(between(take.left, 0.1, 0.5, kRate));
  EXPECT_LT(roughness(between(take.left, 0.49, 1.5, kRate)), 0.005 * level);
  EXPECT_LT(peak(take.left), 1.5 * level);
  for (int step = 0; step < 20; ++step)
    EXPECT_GT(peak(between(take.left, 0.5 + 0.01 * step, 0.51 + 0.01 * step, kRate)), 0.1 * level);
  EXPECT_EQ(player.read("/status/voices"), "1");
}

TEST(Engine, TailsRingOutAcrossAPresetAndPanicEndsThem) {
  for (const char* before : {"fx: {chain: [echo], echo: {time: 0.1, feedback: 0.8}}",
                             "fx: {chain: [reverb]}", "synth: {1: {reverb: 1}}"}) {
    Player player;
    player.load(before);
    player.play(0.4, {.midi = {{0, Type::note_on, 0, 60, 127}, {4000, Type::note_off, 0, 60}}});
    player.load("synth: {1: {}}\nfx: {chain: [flanger]}");
    EXPECT_GT(decibels(rms(between(player.play(0.4).left, 0.2, 0.4, kRate))), -70) << before;
    player.send("/panic");
    EXPECT_LT(decibels(peak(between(player.play(0.3).left, 0.2, 0.3, kRate))), -120) << before;
  }
}

TEST(Engine, ANewOneAtAnotherRateHasTheSameSound) {
  const auto set_up = [](Player& player) {
    player.load(
        "synth: {1: {instrument: clarinet, transpose: 12}}\nfx: {chain: [delay2], delay2: {time: "
        "0.01}}\nmaster: {level: -3}");
  };
  const Input note{.midi = {{0, Type::note_on, 0, 48, 100}}};
  Player restarted(22050);
  set_up(restarted);
  restarted.play(0.1, note);
  restarted.app().start(96000);
  Player fresh(96000);
  set_up(fresh);
  const Take take = fresh.play(0.2, note);
  EXPECT_GT(rms(take.left), 0.01);
  EXPECT_EQ(restarted.play(0.2, note).left, take.left);
}

TEST(CommandQueue, AFloodLosesNeitherTheLastValueNorTheEndOfANote) {
  for (const std::size_t notes : {dsp::Engine::kCommands, config::CommandQueue::kMostWaiting}) {
    Player player(kRate, 16);
    player.send("/synth/2/note", {40, 100});
    player.play(0.01);
    for (std::size_t count = 0; count < notes; ++count) {
      player.send("/synth/1/note", {60, count % 2 == 0 ? 100 : 0});
      player.send("/generator/amplitude", {count + 1 == notes ? 0.25 : 1.0});
      player.app().commands().flush();
    }
    player.send("/synth/2/note", {40, 0});
    const Take take = player.play(0.6);
    EXPECT_EQ(player.read("/status/voices"), "0") << notes;
    EXPECT_NEAR(peak(between(take.left, 0.5, 0.6, kRate)), 0.25, 1e-3) << notes;
  }
}

TEST(CommandQueue, ValuesStayInOrderAroundANote) {
  Player player;
  player.send("/synth/1/osc/1/wave", {"sine"});
  player.send("/synth/1/transpose", {12});
  player.send("/synth/1/note", {57, 100});
  player.send("/synth/1/transpose", {0});
  EXPECT_NEAR(strongest_frequency(player.play(0.3).left, 100, 1000, kRate), 440, 0.5);
}

TEST(FactoryPresets, EachLoadsAndPlaysAtALikeLoudness) {
  const Sandbox sandbox;
  config::Application app(sandbox.folders());
  std::map<int, std::string> claims;
  int sounds = 0;
  for (const std::string& name : app.presets().library().names()) {
    const config::Preset& preset = app.presets().library().load(name);
    EXPECT_TRUE(preset.program == 0 || claims.emplace(preset.program, name).second)
        << name << " claims the program of " << claims[preset.program];
    Player player(kRate, 256, sandbox.folders());
    player.send("/preset/load", {name});
    const float pitch = name.find("bass") != std::string::npos   ? 43.0f
                        : name.find("drum") != std::string::npos ? 38.0f
                                                                 : 60.0f;
    const Take take = player.play(2, {.midi = {{0, Type::note_on, 0, pitch, 100}}});
    double loudest = 0;
    for (int step = 0; step < 18; ++step) {
      const auto level = [&](const Samples& side) {
        return rms(between(side, 0.1 * step, 0.1 * step + 0.2, kRate));
      };
      loudest =
          std::max(loudest, std::hypot(level(take.left), level(take.right)) / std::numbers::sqrt2);
    }
    EXPECT_NEAR(decibels(loudest), -20, 5) << name;
    EXPECT_LT(peak(take.left), 0.9) << name;
    sounds += name.starts_with("tracker-") ? 0 : 1;
  }
  EXPECT_GE(sounds, 24);
}

}  // namespace
}  // namespace sackbut::test

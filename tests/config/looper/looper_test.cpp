// The looper, played through the engine and judged by its sound.
#include <gmock/gmock.h>

#include <numbers>
#include <random>

#include "dsp/engine/engine.h"
#include "midi/clock.h"
#include "tests/config/looper/loop_rig.h"

namespace sackbut::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

constexpr double kLoopRate = LoopRig::kRate;
constexpr std::size_t kSecond = LoopRig::kSecond, kFade = LoopRig::kFade;

TEST(Looper, ALoopIsTheSoundBetweenTwoPressesAndNeverDrifts) {
  constexpr std::size_t kStart = 1001, kLength = 20011;
  const Samples noise = white_noise(0.2, 1.5, kLoopRate);
  for (const std::size_t period : {37, 1024}) {
    LoopRig rig(period);
    const Samples out = rig.run(kStart + 101 * kLength, noise, {{kStart}, {kStart + kLength}});
    EXPECT_EQ(rig.read("/looper/1/state"), "playing");
    EXPECT_NEAR(rig.number("/looper/1/length"), kLength / kLoopRate, 1e-6);
    EXPECT_EQ(peak(View(out).first(kStart + kLength)), 0);
    for (const std::size_t pass : {2, 100}) {
      EXPECT_EQ(peak_difference(View(out).subspan(kStart + pass * kLength, kLength - kFade),
                                View(noise).subspan(kStart, kLength - kFade)),
                0);
    }
  }
}

TEST(Looper, UnusedItTakesNoMemoryAndListeningChangesNoBit) {
  const Samples noise = white_noise(0.2, 1, kLoopRate);
  const auto sound_of = [&](Player& player) {
    player.send("/mic/level", {-3});
    player.send("/synth/1/note", {60, 100});
    return player.play(1, {noise, noise}).left;
  };
  Player plain(kLoopRate);
  plain.play(0.064);
  LoopRig listening;
  EXPECT_EQ(sound_of(plain), sound_of(listening));
  EXPECT_EQ(listening.read("/looper/memory"), "0");
}

TEST(Looper, NothingClicks) {
  // No pass holds a whole number of cycles, so every edit would jump.
  const Samples tone = sine(110.7, 0.1, 30, kLoopRate);
  Player player(kLoopRate, 64);
  Samples out;
  const auto play = [&](double seconds) {
    const Samples more = player.play(seconds, {.line = View(tone).subspan(out.size())}).left;
    out.insert(out.end(), more.begin(), more.end());
  };
  play(0.1);
  for (const std::string step : {"record",         "record",   "record",
                                 "record",         "undo",     "redo",
                                 "reverse/toggle", "record",   "reverse/toggle",
                                 "feedback=0.2",   "level=-9", "stop",
                                 "play",           "record",   "undo",
                                 "clear",          "undo",     "/panic",
                                 "clear",          "record",   "/looper/source=mic",
                                 "stop",           "record",   "pan=1"}) {
    const auto words = config::split(step, "=");
    const std::size_t from = out.size() - 2;
    player.send(step.starts_with('/') ? words[0] : "/looper/1/" + words[0],
                config::Arguments(words.begin() + 1, words.end()));
    play(from < kSecond / 2 ? 0.413 : 0.961);
    // The tone's own is 0.0019 of its level, and a click's would be about 1.
    const View part = View(out).subspan(from);
    EXPECT_LT(roughness(part), 0.006 * peak(part)) << step << " at " << from;
  }
  EXPECT_GT(peak(out), 0.2);
}

TEST(Looper, NorDoesItForARestlessPlayer) {
  const std::vector<std::string> steps = {"record", "record", "record", "play",          "stop",
                                          "undo",   "redo",   "clear",  "reverse/toggle"};
  const Samples tone = sine(110.7, 0.01, 600, kLoopRate);
  std::mt19937 random(1);  // NOLINT(cert-msc32-c,cert-msc51-cpp)
  LoopRig rig(128);
  rig.app().status().latencies = {.input = 200, .midi = 50, .output = 300};
  rig.send("/tempo/bpm", {333});
  rig.send("/master/limiter", {0});
  Samples out = rig.run(1000, tone);
  double loudest = 0;
  for (int turn = 0; turn < 2000; ++turn) {
    const int loop = 1 + static_cast<int>(random() % 3);
    const std::string folder = "/looper/" + std::to_string(loop) + '/';
    const double share = static_cast<double>(random() % 4) / 3;
    const std::vector<config::Message> messages = {{"/looper/sync/norm", {share}},
                                                   {folder + "feedback", {share}},
                                                   {folder + steps[random() % steps.size()]}};
    const config::Message& message = messages[std::min<std::size_t>(random() % 16, 2)];
    const std::size_t frames = 2 + random() % (random() % 3 == 0 ? 300 : 8000);
    const bool by_foot = message.address.ends_with("record") && random() % 2 == 0;
    if (!by_foot) config::dispatch(rig.app().tree(), message);
    out.erase(out.begin(), out.end() - 2);
    const Samples more = rig.run(frames, View(tone).subspan(rig.now, frames),
                                 std::vector<LoopRig::Press>(by_foot ? 1 : 0, {frames / 2, loop}));
    out.insert(out.end(), more.begin(), more.end());
    loudest = std::max(loudest, peak(out));
    ASSERT_LT(roughness(out), 0.0005) << turn << ' ' << message.address;
    config::dispatch(rig.app().tree(), {folder + "*"});
  }
  EXPECT_GT(loudest, 0.03);
  EXPECT_THAT(rig.faults, testing::IsEmpty());
}

TEST(Looper, TheVeryFirstLoopHasNoDipAtItsSeam) {
  const Samples tone = sine(400, 0.2, 1, kLoopRate);
  Player player(kLoopRate, 64);
  player.send("/looper/1/record");
  player.play(0.5, {.line = tone});
  player.send("/looper/1/record");
  player.play(0.1, {.line = tone});
  const Samples out = player.play(1).left;
  for (std::size_t at = 0; at < out.size(); at += 40)
    ASSERT_NEAR(peak(View(out).subspan(at, 40)), 0.2, 0.005) << at;
}

TEST(Looper, AMessageWithoutATimeCountsAsItArrives) {
  LoopRig rig;
  rig.send("/looper/1/record");
  rig.run(kSecond + 7, ticks_at({0}));
  rig.send("/looper/1/record");
  EXPECT_EQ(rig.read("/looper/1/state"), "playing");
  EXPECT_EQ(rig.run(2 * kSecond)[kSecond + 7], 0.25f);
}

TEST(Looper, AnOverdubLandsWhereItWasHeard) {
  constexpr std::size_t kOut = 512, kIn = 300, kMidi = 70;
  LoopRig rig;
  rig.app().status().latencies = {.input = kIn, .midi = kMidi, .output = kOut};
  // A foot and a hand that come down together.
  rig.run(kSecond, ticks_at({1000 + kIn}), {{1000 + kMidi}});
  const auto first = ticks_in(rig.run(2 * kSecond, {}, {{1000 + kMidi}}));
  ASSERT_FALSE(first.empty());
  const std::size_t beat = first.back() - kSecond;
  EXPECT_EQ(beat + kOut, 1000) << "it is heard a second after it was played";

  // The guitar plays exactly a quarter of a second after the tick that it hears.
  rig.run(kSecond, ticks_at({beat + 4000 + kOut + kIn}), {{2000}, {12000}});
  EXPECT_THAT(ticks_in(rig.run(kSecond)), ElementsAre(beat, beat + 4000));

  // A keyboard's notes come by another way.
  rig.send("/synth/1/amp/release", {0});
  const auto key = [](std::size_t frame, midi::Type type, float number) {
    return midi::Event{static_cast<std::uint32_t>(frame), type, 0, number, 127};
  };
  const Samples before = rig.run(kSecond);
  const Samples played =
      rig.play(1,
               {.midi = {key(6000, midi::Type::control, 80), key(8000, midi::Type::note_on, 60),
                         key(9000, midi::Type::note_off, 60), key(14000, midi::Type::control, 80)}})
          .left;
  const Samples after = rig.run(kSecond);
  EXPECT_GT(peak(View(played).subspan(8000, 1000)), 0.02);
  EXPECT_EQ(peak(View(before).subspan(7000, 3000)), 0);
  EXPECT_LT(peak_difference(View(after).subspan(7000, 3000),
                            View(played).subspan(7000 + kOut + kMidi, 3000)),
            1e-6);
}

TEST(Looper, ASourceIsOneStripAlone) {
  for (const auto& [source, kept, left_out] :
       {std::tuple{"mic", 500, 1000}, {"input", 1000, 500}}) {
    LoopRig rig;
    rig.send("/mic/level", {0});
    rig.send("/looper/source", {source});
    rig.send("/generator/amplitude", {0.1});
    const Samples mic = sine(500, 0.1, 1, kLoopRate), line = sine(1000, 0.1, 1, kLoopRate);
    rig.play(1,
             {mic,
              line,
              {{4000, midi::Type::control, 0, 80, 127}, {12000, midi::Type::control, 0, 80, 127}}});
    rig.send("/generator/amplitude", {0});
    rig.run(kSecond);
    const Samples out = rig.run(kSecond);
    EXPECT_NEAR(amplitude_at(out, kept, kLoopRate), 0.1, 1e-3);
    EXPECT_LT(amplitude_at(out, left_out, kLoopRate), 1e-5);
    EXPECT_NEAR(peak(out), 0.1, 1e-3);
  }
}

TEST(Looper, SixteenStepsComeBackAtOnceAndBitForBit) {
  constexpr std::size_t kLength = 4000;
  LoopRig rig;
  rig.record(white_noise(0.02, 0.25, kLoopRate));
  std::vector<Samples> versions = {rig.run(kLength)};
  for (std::uint32_t layer = 0; layer < 16; ++layer) {
    rig.run(2 * kLength, white_noise(0.02, 0.5, kLoopRate, 2 + layer), {{300}, {5000}});
    versions.push_back(rig.run(kLength));
    EXPECT_GT(peak_difference(versions[layer], versions[layer + 1]), 0.01);
  }
  const auto gives = [&](const std::string& step, const Samples& version) {
    rig.send("/looper/1/" + step);
    return peak_difference(View(rig.run(kLength)).subspan(kFade), View(version).subspan(kFade)) ==
           0;
  };
  for (int layer = 15; layer >= 0; --layer) EXPECT_TRUE(gives("undo", versions[layer])) << layer;
  EXPECT_THROW(rig.send("/looper/1/undo"), config::Error);
  for (int layer = 1; layer <= 16; ++layer) EXPECT_TRUE(gives("redo", versions[layer])) << layer;
  EXPECT_TRUE(gives("clear", Samples(kLength)));
  EXPECT_EQ(rig.read("/looper/1/state"), "empty");
  EXPECT_TRUE(gives("undo", versions[16]));
}

TEST(Looper, FeedbackReverseLevelAndPan) {
  LoopRig rig;
  Samples sound = ticks_at({3000});
  sound.resize(kSecond);
  rig.record(sound);
  rig.send("/looper/1/feedback", {0.8});
  EXPECT_FLOAT_EQ(rig.run(2 * kSecond)[kSecond + 3000], 0.25f) << "playing wears nothing away";
  rig.run(3 * kSecond, {}, {{500}, {2 * kSecond + 500}});
  EXPECT_FLOAT_EQ(rig.run(kSecond)[3000], 0.25f * 0.8f * 0.8f);

  rig.send("/looper/1/feedback", {1});
  rig.send("/looper/1/reverse", {1});
  rig.run(kSecond, ticks_at({5000}), {{500}, {9000}});
  EXPECT_THAT(ticks_in(rig.run(kSecond)), ElementsAre(5000, kSecond - 1 - 3000));
  rig.send("/looper/1/reverse", {0});
  EXPECT_THAT(ticks_in(rig.run(kSecond)), ElementsAre(3000, kSecond - 1 - 5000));

  rig.send("/looper/1/level", {-6});
  rig.send("/looper/1/pan", {1});
  const Take take = rig.play(1);
  EXPECT_NEAR(peak(take.right), 0.25 * 0.5012 * std::numbers::sqrt2, 1e-4);
  EXPECT_EQ(peak(take.left), 0);
}

TEST(Looper, LaterLoopsAreMultiplesOfTheFirstAndALatePressCountsBack) {
  constexpr std::size_t kLength = 20001;
  LoopRig rig;
  rig.record(Samples(kLength));
  // Both presses are 0.2 s late. The second tick was played after the loop's end.
  rig.run(3 * kLength, ticks_at({0, 2 * kLength + 100}), {{3200, 2}, {2 * kLength + 3200, 2}});
  EXPECT_NEAR(rig.number("/looper/2/length"), 2 * kLength / kLoopRate, 1e-6);
  EXPECT_THAT(ticks_in(rig.run(4 * kLength)), ElementsAre(kLength, 3 * kLength));
  rig.send("/looper/2/stop");

  // Early presses wait.
  rig.run(kLength, ticks_at({kLength - 1000}), {{9000, 3}});
  rig.run(kLength - 100, ticks_at({0}), {{9000, 3}});
  EXPECT_EQ(rig.read("/looper/3/state") + ' ' + rig.read("/looper/3/next"), "recording playing");
  EXPECT_THAT(ticks_in(rig.run(2 * kLength)), ElementsAre(100, 100 + kLength));
  rig.run(9000);
  rig.send("/looper/3/clear");
  rig.send("/looper/2/play");
  EXPECT_THAT(ticks_in(rig.run(2 * kLength)), ElementsAre(kLength - 8900));

  rig.send("/looper/sync", {"off"});
  rig.run(kSecond, {}, {{3000, 4}, {10001, 4}});
  EXPECT_NEAR(rig.number("/looper/4/length"), 7001 / kLoopRate, 1e-6);
}

TEST(Looper, ALoopOfBarsStaysWithTheMetronome) {
  LoopRig rig;
  const double bar = 60 * kLoopRate * 4 / 370;  // 10378.38 frames
  rig.send("/tempo/bpm", {370});
  rig.send("/looper/sync", {"bar"});
  rig.send("/song/play");
  const auto at = [&](double bars) { return static_cast<std::size_t>(std::lround(bars * bar)); };
  const auto ticks = ticks_in(rig.run(at(200), ticks_at({at(1) + 2000}), {{at(0.6)}, {at(2.1)}}));
  ASSERT_EQ(ticks.size(), 198U);
  for (std::size_t pass = 0; pass < ticks.size(); ++pass)
    ASSERT_NEAR(ticks[pass], at(pass + 2) + 2000, 3) << pass;
}

TEST(Looper, ALoopOfBarsStaysWithAnotherMachinesClock) {
  constexpr std::size_t kBar = 2 * kSecond, kBars = 60;
  LoopRig rig;
  rig.send("/tempo/source", {"midi"});
  rig.send("/looper/sync", {"bar"});
  // After four bars, the clock slows by 1 ms a bar.
  const auto frame_of = [](double bar) {
    return static_cast<std::uint32_t>(bar * kBar + 16 * std::max(bar - 4, 0.0));
  };
  const Samples line = ticks_at({2 * kBar + 4000});
  Input input{.line = line, .midi = {midi::clock_event(0, midi::cc::kStart)}};
  for (std::size_t tick = 0; tick < 96 * kBars; ++tick) {
    const std::uint32_t frame = frame_of(static_cast<double>(tick) / 96);
    input.midi.push_back(midi::clock_event(frame, midi::cc::kClock));
    if (tick == 190 || tick == 290) input.midi.push_back({frame, midi::Type::control, 0, 80, 127});
  }
  const auto ticks = ticks_in(rig.play(2.0 * kBars, input).left);
  ASSERT_EQ(ticks.size(), kBars - 2);
  for (std::size_t pass = 0; pass < ticks.size(); ++pass)
    ASSERT_NEAR(ticks[pass], frame_of(pass + 2.0) + 4000, 0.004 * kLoopRate) << pass;
}

TEST(Looper, TheFirstLoopSetsTheTempoAndTheBarLine) {
  LoopRig rig;
  rig.send("/looper/set_tempo", {1});
  rig.send("/looper/sync", {"bar"});
  rig.run(777);
  rig.record(Samples(5 * kSecond));
  EXPECT_EQ(rig.read("/tempo/bpm"), "96") << "two bars are nearer to 120 than one or four";
  rig.run(5 * kSecond, ticks_at({40000}), {{30000, 2}, {70000, 2}});
  EXPECT_EQ(rig.read("/looper/2/length"), "2.5");
  EXPECT_EQ(rig.read("/tempo/bpm"), "96");
  EXPECT_THAT(ticks_in(rig.run(5 * kSecond)), ElementsAre(0, 40000));
}

TEST(Looper, ASwitchWithALongPressStillCountsWhenItGoesDown) {
  LoopRig rig(64);
  rig.send("/midi/bind", {"{controller: 80, address: /looper/1/clear, mode: hold}"});
  rig.send("/midi/feedback", {1});
  std::vector<float> lamp;
  const auto tap = [&](std::size_t down, std::size_t up, const Samples& line) {
    const auto value = [](std::size_t frame, float sent) {
      return midi::Event{static_cast<std::uint32_t>(frame), midi::Type::control, 0, 80, sent};
    };
    const Take take = rig.play(1, {.line = line, .midi = {value(down, 127), value(up, 0)}});
    for (const midi::Event& event : take.signals) {
      if (event.number == 80 && (lamp.empty() || lamp.back() != event.value))
        lamp.push_back(event.value);
    }
    return ticks_in(take.left);
  };
  tap(1000, 6000, ticks_at({1500}));
  EXPECT_THAT(tap(1000, 6000, {}), ElementsAre(1500)) << "it plays before the foot comes up";
  EXPECT_EQ(rig.read("/looper/1/state"), "playing");
  tap(2000, 7000, ticks_at({1700, 2500}));
  tap(3000, 8000, ticks_at({2700, 3500}));
  EXPECT_THAT(ticks_in(rig.run(kSecond)), ElementsAre(1500, 2500, 2700));
  EXPECT_THAT(lamp, ElementsAre(0, 127, 0, 127, 0));
  tap(1000, 15000, {});
  EXPECT_EQ(rig.read("/looper/1/state"), "empty");
}

TEST(Looper, AtTheLimitTheLoopClosesAndSaysSo) {
  LoopRig rig(4096);
  rig.send("/looper/memory_limit", {16});
  const Samples noise = white_noise(0.2, 140, kLoopRate);
  rig.run(noise.size(), noise, {{0}});
  EXPECT_THAT(rig.faults, ElementsAre(HasSubstr("/looper/1/record: the loops have reached their "
                                                "limit of 16 MB; the loop is closed")));
  EXPECT_EQ(rig.read("/looper/1/state"), "playing");
  EXPECT_LE(rig.number("/looper/memory"), 16);
  const auto length =
      static_cast<std::size_t>(std::lround(rig.number("/looper/1/length") * kLoopRate));
  EXPECT_GT(length, 120 * kSecond);
  rig.run(2 * length - rig.now);
  EXPECT_EQ(peak_difference(rig.run(length - kFade), View(noise).first(length - kFade)), 0);
  EXPECT_THROW(rig.send("/looper/2/record"), config::Error);

  // What was cleared makes way.
  rig.send("/looper/1/clear");
  rig.run(kSecond);
  rig.record(View(noise).first(30 * kSecond), 2);
  EXPECT_EQ(rig.read("/looper/2/length"), "30");
  EXPECT_EQ(rig.faults.size(), 1U);
}

TEST(Looper, PresetsLeaveItAloneAndPanicStopsIt) {
  LoopRig rig;
  rig.record(white_noise(0.1, 0.5, kLoopRate));
  rig.send("/looper/1/level", {-6});
  rig.run(kSecond);
  const Samples pass = rig.run(kSecond);
  rig.load("synth: {1: {instrument: flute}}\nfx: {chain: [distortion]}\ninput: {}\nmaster: {}");
  EXPECT_EQ(rig.run(kSecond), pass);
  rig.run(kSecond, {}, {{100}});
  rig.send("/panic");
  EXPECT_EQ(peak(View(rig.run(kSecond)).subspan(2 * kFade)), 0);
  EXPECT_EQ(rig.read("/looper/1/state"), "stopped");
  rig.send("/looper/1/play");
  EXPECT_EQ(peak_difference(View(rig.run(kSecond + kFade)).subspan(kFade), pass), 0);
}

TEST(Looper, TheEngineDoesNotRestThroughTheSilenceInALoop) {
  LoopRig rig;
  Samples sound = ticks_at({500});
  sound.resize(8 * kSecond);
  rig.record(sound);
  Samples left(16 * kSecond), right(left.size());
  for (std::size_t done = 0; done < left.size(); done += 256)
    rig.app().commands().engine()->process_or_rest({256, &left[done], &right[done]});
  EXPECT_THAT(ticks_in(left), ElementsAre(500, 500 + 8 * kSecond));
}

TEST(Looper, AHeldUpControlThreadMissesNothingOrSaysSo) {
  LoopRig rig;
  const Samples noise = white_noise(0.2, 6, kLoopRate);
  const auto play_unpolled = [&](std::size_t frames) {
    Samples out(frames);
    rig.app().commands().engine()->process(
        {frames, out.data(), out.data(), noise.data(), noise.data()});
  };
  rig.run(256, {}, {{0}});
  play_unpolled(3 * kSecond);
  rig.run(3 * kSecond + 256, {}, {{0}});
  EXPECT_EQ(peak_difference(View(rig.run(3 * kSecond)).subspan(256),
                            View(noise).first(3 * kSecond - 256)),
            0);
  rig.run(256, {}, {{0}});
  play_unpolled(6 * kSecond);
  rig.run(kSecond);
  EXPECT_THAT(rig.faults, ElementsAre(HasSubstr("too busy to record")));
  EXPECT_EQ(rig.read("/looper/1/state"), "playing");
}

TEST(Looper, LoopsPlayOnAtAnotherRateInTuneAndInStep) {
  constexpr std::size_t kLength = 8011;
  LoopRig rig;
  const Samples tone = sine(440, 0.2, 3, kLoopRate);
  rig.run(4 * kLength, tone, {{1000}, {1000 + kLength}});
  rig.run(4 * kLength, ticks_at({2000}), {{1000, 2}, {1000 + 3 * kLength, 2}});
  rig.run(kLength, white_noise(0.2, 1, kLoopRate), {{100}});
  rig.app().start(44100);
  EXPECT_EQ(rig.read("/looper/1/state"), "playing");
  const auto length = static_cast<std::size_t>(std::lround(kLength * 44100 / kLoopRate));
  EXPECT_NEAR(rig.number("/looper/1/length") * 44100, length, 0.01);
  EXPECT_NEAR(rig.number("/looper/2/length") * 44100, 3 * length, 0.03);

  rig.send("/looper/1/undo");
  rig.send("/looper/2/level", {-90});
  rig.run(length);
  const Samples out = rig.run(3 * length);
  EXPECT_NEAR(strongest_frequency(View(out).first(length - 500), 100, 2000, 44100), 440, 0.05);
  EXPECT_NEAR(peak(out), 0.2, 0.001);
  EXPECT_LT(roughness(out), 0.001);

  // Loop 2 began four turns before the one in which the engine went, and so is a third through.
  rig.send("/looper/2/level", {0});
  rig.send("/looper/1/level", {-90});
  rig.run(length);
  const auto ticks = ticks_in(rig.run(3 * length));
  ASSERT_FALSE(ticks.empty());
  EXPECT_NEAR(ticks[ticks.size() / 2], 1000 * 44100 / kLoopRate, 2);
  rig.run(3 * length, ticks_at({30000}), {{20000, 2}, {40000, 2}});
  EXPECT_EQ(ticks_in(rig.run(3 * length)).back(), 30000U);
}

}  // namespace
}  // namespace sackbut::test

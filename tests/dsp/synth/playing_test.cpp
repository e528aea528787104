// Which notes sound, as keys and the sustain pedal go down and up.
#include <random>

#include "tests/dsp/synth/rig.h"

namespace sackbut::test {
namespace {

using Notes = std::vector<int>;

void press_in_turn(Rig& rig, const Notes& notes) {
  for (const int note : notes) {
    rig.on(note);
    rig.run(0.01);
  }
}

TEST(Poly, PlaysAChordAndEndsEachNoteAlone) {
  Rig rig;
  press_in_turn(rig, {60, 64, 67});
  EXPECT_EQ(rig.notes(), (Notes{60, 64, 67}));
  rig.off(64);
  EXPECT_EQ(rig.notes(), (Notes{60, 67}));
  rig.on(60, 0);
  rig.off(67);
  EXPECT_EQ(rig.notes(), Notes{});
  EXPECT_TRUE(rig.synth.idle());
}

TEST(Poly, SoundsAll128Voices) {
  Rig rig({{"voices", 128}});
  for (int note = 0; note < 128; ++note) rig.on(note);
  rig.run(0.02);
  const Samples sound = rig.run(0.5);
  EXPECT_EQ(rig.synth.sounding(), 128U);
  for (int note = 60; note < 128; ++note) EXPECT_NEAR(rig.level_of(sound, note), kVoicePeak, 1e-3);
}

TEST(Poly, ANoteStartsAtItsOwnFrame) {
  Rig rig;
  rig.run(77 / kRate);
  rig.on(81);
  rig.run(0.01);
  EXPECT_EQ(peak(View(rig.left).first(78)), 0);
  EXPECT_NE(rig.left[78], 0);
}

TEST(Poly, StealsTheQuietestReleasedVoiceAndThenTheOldest) {
  Rig rig({{"voices", 4}, {"amp/release", 20}});
  press_in_turn(rig, {60, 62, 64});
  rig.on(65, 100);
  rig.run(0.01);
  rig.off(64);
  rig.off(65);
  rig.on(67);
  EXPECT_EQ(rig.notes(), (Notes{60, 62, 64, 67}));
  rig.on(69);
  EXPECT_EQ(rig.notes(), (Notes{60, 62, 67, 69}));
  rig.on(71);
  EXPECT_EQ(rig.notes(), (Notes{62, 67, 69, 71}));
}

TEST(Poly, StealsWithoutAClick) {
  for (const char* filter : {"off", "biquad", "ladder"}) {
    Rig rig({{"voices", 2}, {"filter/type", filter}});
    for (int note = 0; note < 40; ++note) {
      rig.on(30 + note * 7 % 13);
      rig.run(0.0137);
    }
    EXPECT_LT(roughness(rig.left), kClick) << filter;
    EXPECT_LE(rig.synth.sounding(), 2U);
  }
}

TEST(Poly, ThePedalHoldsNotesAndARepeatedOneKeepsItsVoice) {
  Rig rig;
  rig.on(60);
  rig.pedal(true);
  for (int repeat = 0; repeat < 20; ++repeat) {
    press_in_turn(rig, {64});
    rig.off(64);
  }
  rig.off(60);
  rig.on(67);
  EXPECT_EQ(rig.notes(), (Notes{60, 64, 67}));
  EXPECT_EQ(rig.synth.sounding(), 3U);
  rig.pedal(false);
  EXPECT_EQ(rig.notes(), Notes{67});
}

TEST(Poly, OnePlayersNoteOffLeavesAnothersNote) {
  Rig rig;
  rig.on(60);
  rig.source = midi::Source::song;
  press_in_turn(rig, {60, 64});
  rig.pedal(true);
  rig.synth.dismiss(midi::Source::song);
  EXPECT_EQ(rig.notes(), Notes{60});
}

TEST(Mono, PriorityPicksTheKeyAndFallsBack) {
  const std::map<std::string, std::array<int, 3>> orders = {
      {"last", {64, 60, 67}}, {"low", {60, 64, 67}}, {"high", {67, 64, 60}}};
  for (const auto& [priority, order] : orders) {
    Rig rig({{"voices", 1}, {"priority", priority}});
    press_in_turn(rig, {67, 60, 64});
    for (const int note : order) {
      EXPECT_EQ(rig.notes(), Notes{note}) << priority;
      rig.off(note);
    }
    EXPECT_EQ(rig.notes(), Notes{}) << priority;
  }
}

TEST(Mono, LegatoKeepsTheEnvelopeGoing) {
  for (const bool legato : {false, true}) {
    Rig rig({{"voices", 1}, {"legato", legato ? 1.0 : 0}, {"amp/sustain", 0.3}});
    rig.on(69);
    rig.run(0.3);
    rig.on(72);
    EXPECT_NEAR(peak(rig.run(0.3)) / kVoicePeak, legato ? 0.3 : 1, 0.02);
    rig.off(72);
    EXPECT_NEAR(peak(rig.run(0.3)) / kVoicePeak, legato ? 0.3 : 1, 0.02);
    rig.off(69);
    rig.on(74);
    EXPECT_NEAR(peak(rig.run(0.3)) / kVoicePeak, 1, 0.02) << "a detached note always strikes";
  }
}

TEST(Mono, NeverFallsBackToAKeyThatOnlyThePedalHolds) {
  for (const double legato : {0, 1}) {
    for (const char* priority : {"last", "low"}) {
      Rig rig({{"voices", 1}, {"legato", legato}, {"priority", priority}});
      rig.pedal(true);
      press_in_turn(rig, {60});
      rig.off(60);
      EXPECT_EQ(rig.notes(), Notes{60});
      press_in_turn(rig, {67});
      rig.off(67);
      EXPECT_EQ(rig.notes(), Notes{67});
      press_in_turn(rig, {65, 62});
      rig.off(62);
      EXPECT_EQ(rig.notes(), Notes{65}) << "a key that is down beats the pedal";
      rig.pedal(false);
      EXPECT_EQ(rig.notes(), Notes{65});
      rig.pedal(true);
      rig.off(65);
      rig.pedal(false);
      EXPECT_EQ(rig.notes(), Notes{});
    }
  }
}

TEST(Glide, MovesAtAConstantRateAndStopsOnTheNote) {
  Rig rig({{"voices", 1}, {"glide", 0.5}});
  rig.on(72);
  EXPECT_NEAR(rig.pitch(), 72, 0.005) << "the first note does not glide";
  rig.on(96);
  for (int step = 0; step < 50; ++step)
    EXPECT_NEAR(rig.pitch(0.02), 72 + 0.48 * (step + 0.5), 0.03);
  rig.run(0.002);
  EXPECT_NEAR(rig.pitch(), 96, 0.005);
  rig.off(96);
  rig.run(0.24);
  EXPECT_NEAR(rig.pitch(0.02), 90, 0.03);
}

TEST(Glide, TheSlowestStillArrivesOnTime) {
  Rig rig({{"voices", 1}, {"glide", 10}}, 384000);
  press_in_turn(rig, {120, 121});
  rig.run(0.485);
  EXPECT_NEAR(rig.pitch(0.01), 120.6, 0.005);
}

TEST(Glide, APolyNoteSlidesFromTheOneBefore) {
  Rig rig({{"glide", 1}, {"amp/release", 0}});
  press_in_turn(rig, {72});
  rig.off(72);
  rig.run(0.1);
  rig.on(84);
  rig.run(0.49);
  EXPECT_NEAR(rig.pitch(0.02), 78, 0.03);
}

TEST(RepeatedNote, OffAndOnAtOneFrameSoundsInEitherOrder) {
  for (const double voices : {1, 16}) {
    for (const bool off_first : {true, false}) {
      Rig rig({{"voices", voices}, {"amp/sustain", 0.5}});
      rig.on(48);
      rig.run(0.3);
      if (off_first) rig.off(48);
      rig.on(48);
      if (!off_first) rig.off(48);
      EXPECT_GT(peak(rig.run(0.05)), 0.9 * kVoicePeak) << "it is struck again";
      EXPECT_EQ(rig.notes(), Notes{48});
      rig.off(48);
      EXPECT_EQ(rig.notes(), Notes{});
      EXPECT_LT(roughness(rig.left), 2 * kClick);
    }
  }
}

TEST(RepeatedNote, ANoteOfNoLengthDoesNotStick) {
  for (const int strikes : {1, 2, 3}) {
    Rig rig;
    for (int strike = 0; strike < strikes; ++strike) rig.on(60);
    rig.off(60);
    rig.run(0.2);
    EXPECT_TRUE(rig.synth.idle()) << strikes;
  }
}

TEST(RepeatedNote, DirectMessagesAreTakenInTheirOrder) {
  Rig rig;
  rig.source = midi::Source::direct;
  press_in_turn(rig, {60});
  rig.on(60);
  rig.off(60);
  EXPECT_EQ(rig.notes(), Notes{});
}

TEST(WhileAKeyIsDown, TransposingLeavesItsNoteAndItsNoteOff) {
  for (const double voices : {1, 16}) {
    Rig rig({{"voices", voices}});
    press_in_turn(rig, {60});
    rig.set({{"transpose", 5}});
    EXPECT_EQ(rig.notes(), Notes{60});
    rig.off(60);
    rig.on(62);
    EXPECT_EQ(rig.notes(), Notes{67});
  }
}

TEST(WhileAKeyIsDown, ChangingChannelEndsOnlyTheNotesThatWouldStick) {
  Rig rig;
  rig.on(60);
  rig.pedal(true);
  rig.set({{"channel", 0}});
  EXPECT_EQ(rig.notes(), Notes{60});
  rig.source = midi::Source::direct;
  rig.on(64);
  rig.set({{"channel", 2}});
  EXPECT_EQ(rig.notes(), Notes{64});
}

TEST(WhileAKeyIsDown, ChangingVoicesKeepsWhatFits) {
  Rig rig({{"priority", "low"}});
  press_in_turn(rig, {64, 60, 67, 72});
  rig.set({{"voices", 3}});
  EXPECT_EQ(rig.notes(), (Notes{60, 67, 72}));
  rig.set({{"voices", 1}});
  EXPECT_EQ(rig.notes(), Notes{60});
  rig.off(60);
  EXPECT_EQ(rig.notes(), Notes{64});
  rig.set({{"voices", 8}});
  rig.on(76);
  EXPECT_EQ(rig.notes(), (Notes{64, 76}));
  for (const int note : {64, 67, 72, 76}) rig.off(note);
  EXPECT_EQ(rig.notes(), Notes{});
}

TEST(WhileAKeyIsDown, ANewInstrumentTakesOverWithoutAClickOrAGap) {
  Rig rig;
  press_in_turn(rig, {48});
  for (const double octave : {2, 3, 1}) {
    rig.install({{"osc/1/wave", "sine"}, {"osc/1/octave", octave}});
    rig.run(0.003);
  }
  EXPECT_EQ(rig.notes(), Notes{60});
  for (std::size_t at = 480; at < 9600; at += 240) {
    EXPECT_GT(peak(View(rig.left).subspan(at, 240)), kVoicePeak / 2);
  }
  EXPECT_LT(roughness(rig.left), roughness_of_sine(72) + kClick);
  rig.off(48);
  EXPECT_EQ(rig.notes(), Notes{});
}

void do_anything(Rig& rig, std::mt19937& random) {
  const auto below = [&](unsigned limit) { return static_cast<int>(random() % limit); };
  const int choice = below(24);
  if (choice < 9) rig.on(50 + below(12), 1 + below(127));
  if (choice >= 9 && choice < 17) rig.off(50 + below(12));
  if (choice == 17) rig.pedal(below(2) == 0);
  if (choice == 18) rig.set({{"voices", 1.0 + below(2) * below(5)}, {"legato", 1.0 * below(2)}});
  if (choice == 19) rig.set({{"transpose", 1.0 * below(5)}, {"priority", 1.0 * below(3)}});
  if (choice == 20) rig.install({{"amp/release", 0.01}});
  if (choice == 21) rig.cc(120 + below(8), 0);
  rig.run(below(3) * 0.001);
}

// Whatever happens meanwhile, all is quiet once every key and the pedal are up.
TEST(RandomPlaying, LeavesNoStuckNote) {
  for (std::uint32_t seed = 0; seed < 60; ++seed) {
    std::mt19937 random(seed);
    Rig rig({{"amp/release", 0.01}}, 8000);
    for (int step = 0; step < 400; ++step) do_anything(rig, random);
    rig.run(0.001);
    for (int note = 50; note < 62; ++note) rig.off(note);
    rig.pedal(false);
    rig.run(0.1);
    EXPECT_TRUE(rig.synth.idle()) << "seed " << seed;
    EXPECT_LT(peak(rig.left), 4) << "seed " << seed;
  }
}

}  // namespace
}  // namespace sackbut::test

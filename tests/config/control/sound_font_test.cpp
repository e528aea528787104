// The instrument `soundfont`, on a font of sines. Every cycle runs under the audio thread's guard.
#include <gmock/gmock.h>

#include "dsp/core/units.h"
#include "dsp/soundfont/sound_font.h"
#include "tests/support/player.h"
#include "tests/support/sandbox.h"
#include "tests/support/sound_font_file.h"

namespace sackbut::test {
namespace {

using midi::Type;
using testing::HasSubstr;

class SoundFonts : public testing::Test {
 protected:
  static constexpr double kRate = 48000;
  static constexpr const char* kSines =
      "synth: {1: {instrument: soundfont, soundfont: {file: sines}}}";

  SoundFonts() {
    add_font("sines.sf2", sine_font());
    add_font("high.sf3", sine_font(3, true));
    player.load(kSines);
  }
  void add_font(const std::string& name, const std::string& bytes) {
    sandbox.write("data/sackbut/soundfonts/" + name, bytes);
  }
  static midi::Event at(double seconds, Type type, float number, float value = 0) {
    return {static_cast<std::uint32_t>(seconds * kRate), type, 0, number, value};
  }
  Samples play(double seconds, std::vector<midi::Event> events = {}) {
    return player.play(seconds, {.midi = std::move(events)}).left;
  }
  // Of the last tenth of a second.
  static double level(View sound, double pitch) {
    return amplitude_at(sound.last(4800), dsp::hertz_from_pitch(pitch), kRate);
  }
  static double cents_off(View sound, double pitch) {
    return cents(strongest_frequency(sound.last(9600), 50, 5000, kRate),
                 dsp::hertz_from_pitch(pitch));
  }
  std::string choose(const std::string& name) {
    return config::dispatch(player.app().tree(), {"/synth/1/soundfont/file", {name}}).error;
  }

  Sandbox sandbox;
  Player player{kRate, 256, sandbox.folders()};
  std::vector<std::string> failures;
  config::Subscription watch = player.app().failed.add(
      [this](const std::string&, const std::string& reason) { failures.push_back(reason); });
};

TEST_F(SoundFonts, NotesAreInTuneAndFollowBendExpressionAndThePedal) {
  Samples out = play(0.3, {at(0, Type::note_on, 57.3f, 127)});
  EXPECT_NEAR(cents_off(out, 57.3), 0, 1.5);
  const double full = level(out, 57.3);
  EXPECT_GT(full, 0.05);
  out = play(0.3, {at(0, Type::bend, 0, -1), at(0, Type::control, 11, 63.5f)});
  EXPECT_NEAR(cents_off(out, 55.3), 0, 1.5);
  EXPECT_NEAR(level(out, 55.3) / full, 0.25, 0.01);
  EXPECT_LT(roughness(out), 0.01 * full);
  out = play(0.4, {at(0, Type::control, 64, 127), at(0.01, Type::note_off, 57.3f)});
  EXPECT_NEAR(level(out, 55.3) / full, 0.25, 0.01);
  EXPECT_EQ(peak(View(play(0.3, {at(0, Type::control, 64, 0)})).last(4800)), 0);
  EXPECT_EQ(player.read("/status/voices"), "0");
}

// FluidSynth drops a voice that starts too quiet to hear, and a horn's notes start so.
TEST_F(SoundFonts, ANoteThatStartsInSilenceSwellsAndEachPlayerHasTheirOwnBend) {
  play(0.3, {at(0, Type::control, 11, 0), at(0, Type::note_on, 60, 127)});
  player.send("/synth/1/note", {76.0, 127.0});
  const Samples out = play(0.3, {at(0, Type::control, 11, 127), at(0, Type::bend, 0, 1)});
  EXPECT_GT(level(out, 62), 0.05);
  EXPECT_NEAR(level(out, 76) / level(out, 62), 1, 0.02);
}

TEST_F(SoundFonts, ProgramsAreListedAndChosenAndStereoStaysStereo) {
  EXPECT_EQ(player.read("/synth/1/soundfont/file"), "sines");
  play(0.01);
  EXPECT_EQ(player.read("/synth/1/soundfont/programs"),
            "0:1 Sine 0:2 Wide 0:3 Slow 8:1 Octave 128:1 Kit");
  player.send("/synth/1/soundfont/program", {2.0});
  player.send("/synth/1/soundfont/bank", {8.0});
  EXPECT_EQ(player.read("/synth/1/soundfont/name"), "Wide");  // bank 8 has no second
  const Take take = player.play(0.2, {.midi = {at(0, Type::note_on, 60, 100)}});
  EXPECT_GT(level(take.left, 60), 100 * level(take.left, 72));
  EXPECT_GT(level(take.right, 72), 100 * level(take.right, 60));

  player.send("/synth/1/soundfont/midi_programs", {1.0});
  const Samples out = play(
      0.2, {at(0, Type::control, 0, 8), at(0, Type::program, 0), at(0, Type::note_on, 55, 100)});
  EXPECT_EQ(player.read("/synth/1/soundfont/name"), "Octave");
  EXPECT_GT(level(out, 67), 0.02);
  EXPECT_GT(level(out, 60), 0.02);  // a held note keeps its sound
}

TEST_F(SoundFonts, AClosedHiHatEndsAnOpenOneAndOtherDrumsRingOn) {
  player.send("/synth/1/soundfont/bank", {128.0});
  const Samples out = play(
      0.4, {at(0, Type::note_on, 46, 100), at(0, Type::note_on, 60, 100), at(0, Type::note_off, 46),
            at(0, Type::note_off, 60), at(0.2, Type::note_on, 42, 100)});
  EXPECT_GT(level(View(out).first(9600), 46), 0.02);
  EXPECT_LT(amplitude_at(View(out).last(8000), dsp::hertz_from_pitch(46), kRate), 0.002);
  EXPECT_GT(level(out, 60), 0.02);
}

TEST_F(SoundFonts, MonoLinesStealingAndPanicMakeNoClick) {
  const auto line = [&](double voices) {
    player.send("/synth/1/voices", {voices});
    std::vector<midi::Event> notes(12);
    for (int note = 0; note < 12; ++note)
      notes[note] = at(0.0337 * note, Type::note_on, 45.0f + static_cast<float>(note % 5 * 6), 100);
    Samples out = play(0.7, notes);
    const double left_over = level(out, 69);
    player.send("/panic");
    const Samples after = play(0.1);
    EXPECT_EQ(peak(View(after).last(2400)), 0);
    out.insert(out.end(), after.begin(), after.end());
    EXPECT_LT(roughness(out), 0.02 * peak(out));
    return left_over / peak(out);
  };
  EXPECT_LT(line(1), 0.05);
  EXPECT_GT(line(3), 0.2);
}

TEST_F(SoundFonts, SoundsTheSameAtAnyPeriodAndKeepsTimeAndPitchAtAnyRate) {
  const auto slow_note = [&](double rate, std::size_t period) {
    Player other(rate, period, sandbox.folders());
    other.load(kSines);
    other.send("/synth/1/soundfont/program", {3.0});
    Samples out = other
                      .play(0.6, {.midi = {{0, Type::note_on, 0, 69, 100},
                                           {1001, Type::note_on, 0, 30, 1},
                                           {3000, Type::note_off, 0, 30}}})
                      .left;
    EXPECT_NEAR(cents(strongest_frequency(between(out, 0.45, 0.6, rate), 100, 2000, rate), 440), 0,
                1.5);
    EXPECT_NEAR(rms(between(out, 0.19, 0.21, rate)) / rms(between(out, 0.5, 0.6, rate)), 0.5, 0.04);
    return out;
  };
  EXPECT_EQ(slow_note(44100, 256), slow_note(44100, 37));
  slow_note(176400, 256);  // above FluidSynth's own limit
  slow_note(22050, 256);
}

TEST_F(SoundFonts, AHeldNoteCrossesToAnotherFontOrInstrumentAndThroughTheSynthsChain) {
  Samples all = play(0.2, {at(0, Type::note_on, 45, 100)});
  const auto then = [&](const std::string& address, const std::string& value) {
    player.send(address, {value});
    const Samples more = play(0.3);
    all.insert(all.end(), more.begin(), more.end());
  };
  then("/synth/1/soundfont/file", "high");
  EXPECT_NEAR(cents_off(all, 45 + 19.02), 0, 2);
  then("/synth/1/soundfont/file", "SINES.sf2");
  const double dry = level(all, 45);
  then("/synth/1/fx/chain", "eq");
  then("/synth/1/fx/eq/low_cut", "800");
  EXPECT_LT(level(all, 45), 0.1 * dry);
  EXPECT_LT(roughness(all), 0.02 * peak(all));
  then("/synth/1/instrument", "analog");
  EXPECT_GT(level(all, 45 + 36), 1e-3);
  EXPECT_EQ(player.read("/synth/1/soundfont/programs"), "");
}

TEST_F(SoundFonts, ABrokenOrMissingFontIsNamedAndTheOldSoundPlaysOn) {
  const std::string whole = sine_font();
  add_font("short.sf2", whole.substr(0, 9000));
  add_font("text.sf2", "hello");
  add_font("spoilt.sf2", std::string(whole).replace(whole.find("pbag"), 4, "????"));
  EXPECT_THAT(choose("short"), HasSubstr("short.sf2: it is truncated: it has 9000 of its"));
  EXPECT_THAT(choose("text"), HasSubstr("text.sf2: it is not a SoundFont"));
  EXPECT_THAT(choose("spoilt"), HasSubstr("spoilt.sf2: FluidSynth cannot read it: "));
  EXPECT_THAT(choose("sinse"), HasSubstr("nearest is sines"));
  EXPECT_THAT(choose(""), HasSubstr("expected the name of a SoundFont"));
  EXPECT_THAT(choose(sandbox / "data/sackbut/soundfonts/high.sf3"), HasSubstr("is a path"));
  EXPECT_EQ(player.read("/synth/1/soundfont/file"), "sines");
  EXPECT_NEAR(cents_off(play(0.3, {at(0, Type::note_on, 60, 100)}), 60), 0, 1.5);

  // A preset keeps the name, and finds the font once it is there.
  player.load("synth: {1: {instrument: clarinet}}");
  const double reed = level(play(0.5), 60 + 19.02);
  const std::string away =
      "synth: {1: {instrument: soundfont, soundfont: {file: away, bank: 8, gain: -6}}}";
  player.load(away);
  play(0.01);
  player.send("/synth/1/soundfont/bank", {0.0});  // the clarinet must not take it for its own
  EXPECT_NEAR(level(play(0.3), 60 + 19.02) / reed, 1, 0.2);
  EXPECT_THAT(failures, testing::ElementsAre(HasSubstr("no file called \"away\"")));
  add_font("away.sf2", whole);
  player.load(away);
  EXPECT_NEAR(cents_off(play(0.3), 72), 0, 1.5);
}

TEST_F(SoundFonts, SynthsShareAFontWhichOutlastsTheEngineAndGoesWhenNoneUsesIt) {
  std::filesystem::create_symlink("sines.sf2", sandbox / "data/sackbut/soundfonts/link.sf2");
  player.load(
      "synth: {2: {instrument: soundfont, channel: 1, transpose: 7, soundfont: {file: link}}}");
  play(0.01);
  config::FileLibrary& files = player.app().files();
  const std::weak_ptr font = files.read(dsp::sound_font_file(), "sines");
  EXPECT_EQ(font.lock(), files.read(dsp::sound_font_file(), "link"));

  std::filesystem::remove(sandbox / "data/sackbut/soundfonts/sines.sf2");
  player.app().start(kRate);
  const Samples out = play(0.2, {at(0, Type::note_on, 60, 100)});
  EXPECT_NEAR(level(out, 67) / level(out, 60), 1, 0.02);
  player.load("synth: {1: {}, 2: {}}");
  play(0.1);
  EXPECT_EQ(font.use_count(), 1);  // the library's, as the latest
}

// A released layout sends the instrument as a position.
TEST_F(SoundFonts, AFadersPositionsStandForTheInstrumentsThatTheyDid) {
  const auto& choices = player.app().tree().find("/synth/1/instrument")->parameter.choices;
  for (const std::size_t index : {14, 26, 27}) {
    player.send("/synth/1/instrument/norm", {static_cast<double>(index) / 27});
    EXPECT_EQ(player.read("/synth/1/instrument"), choices[index]);
  }
}

}  // namespace
}  // namespace sackbut::test

// SoundFonts in the whole program: a General MIDI file, and a large font under a real jackd.
#include <gmock/gmock.h>

#include "config/storage/score_file.h"
#include "dsp/core/units.h"
#include "midi/system.h"
#include "tests/support/live.h"
#include "tests/support/probe.h"
#include "tests/support/sound_font_file.h"

namespace sackbut::test {
namespace {

using midi::Type;
using testing::HasSubstr;

double key_level(View sound, double pitch, double from, double to) {
  return amplitude_at(between(sound, from, to, 48000), dsp::hertz_from_pitch(pitch), 48000);
}

TEST(GeneralMidiFile, AllSixteenChannelsPlayWithTheirProgramsAndDrums) {
  const Sandbox sandbox;
  midi::Score score;
  const auto add = [&](double seconds, Type type, int channel, int number, float value = 0) {
    score.events.push_back(
        {seconds,
         {0, type, static_cast<std::uint8_t>(channel), static_cast<float>(number), value}});
  };
  const auto key_of = [](int channel) { return channel == 9 ? 60 : 62 + 2 * channel; };
  add(0, Type::control, 0, midi::cc::kSystemReset, static_cast<float>(midi::Reset::gs));
  add(0, Type::control, 0, midi::cc::kMasterCoarseTuning, 65);
  add(0, Type::control, 15, 0, 8);
  add(0, Type::program, 15, 0);
  for (int channel = 0; channel < 16; ++channel) {
    add(0, Type::control, channel, midi::cc::kReverb, 0);
    add(0.1, Type::note_on, channel, key_of(channel), 100);
    add(0.6, Type::note_off, channel, key_of(channel));
  }
  midi::sort_by_time(score);
  config::write_score(sandbox / "band.mid", score);
  const Words render = {"render", sandbox / "band.mid", sandbox / "out.wav", "--soundfont"};
  const std::string font = sandbox.write("sines.sf2", sine_font());
  Result result = sandbox.sackbut(render + Words{font});
  ASSERT_EQ(result.status, 0) << result.err;
  EXPECT_EQ(result.err, "");
  const Samples out = read_audio(sandbox / "out.wav").channels[0];
  const double first = key_level(out, 63, 0.2, 0.6);
  EXPECT_GT(first, 0.01);
  for (int channel = 1; channel < 16; ++channel) {
    // Drums are not transposed, and bank 8 is an octave up.
    const int pitch = key_of(channel) + (channel == 9 ? 0 : channel == 15 ? 13 : 1);
    EXPECT_NEAR(key_level(out, pitch, 0.2, 0.6) / first, 1, 0.1) << "channel " << channel + 1;
  }
  EXPECT_GT(key_level(out, 60, 0.9, 1.1),
            100 * key_level(out, 63, 0.9, 1.1));  // only the kit rings
  EXPECT_LT(peak(View(out).last(256)), 1e-3);

  ASSERT_EQ(sandbox.sackbut(render + Words{font, "--set", "/master/level=-6"}).status, 0);
  EXPECT_NEAR(key_level(read_audio(sandbox / "out.wav").channels[0], 63, 0.2, 0.6) / first, 0.5,
              0.01);
  result = sandbox.sackbut(render + Words{"nowhere"});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("no file called \"nowhere\""));
}

TEST(SoundFontCommand, WithoutFluidSynthOnlyAFontIsRefused) {
  const Sandbox sandbox;
  sandbox.write("lib/libfluidsynth.so.3", "");
  const Words render = {"env",
                        "LD_LIBRARY_PATH=" + sandbox / "lib",
                        program(),
                        "render",
                        sandbox.write("a.ski", "NoteOn 0 1 60 99\nNoteOff 0.1 1 60 0\n"),
                        sandbox / "a.wav"};
  EXPECT_EQ(run(render, sandbox.environment()).status, 0);
  const Result result =
      run(render + Words{"--set", "/synth/1/instrument=soundfont"}, sandbox.environment());
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, HasSubstr("install the package libfluidsynth3"));
}

TEST(SoundFontLive, ALargeFontLoadsUnderAHeldNoteAndComesBackWithJack) {
  const Sandbox sandbox;
  sandbox.write("data/sackbut/soundfonts/sines.sf2", sine_font());
  JackServer server;
  const Daemon daemon(sandbox, server);
  const auto has_fluid_synth = [&] {
    return text_of_file("/proc/" + std::to_string(daemon.process.id()) + "/maps")
               .find("libfluidsynth") != std::string::npos;
  };
  const auto plays = [&](const std::string& name) {
    return eventually([&] {
      return daemon.osc.read("/synth/1/soundfont/name") == name &&
             daemon.osc.read("/status/loading") == "0";
    });
  };
  EXPECT_THAT(daemon.osc.read("/files/soundfonts"), HasSubstr("FluidR3_GM"));
  EXPECT_FALSE(has_fluid_synth());
  daemon.oscsend({"/synth/1/soundfont/file", "s", "sines"});
  daemon.oscsend({"/synth/1/instrument", "s", "soundfont"});
  ASSERT_TRUE(plays("Sine"));
  EXPECT_TRUE(has_fluid_synth());
  {
    Probe probe(server.name());
    probe.start(120, {}, {{0, {0x90, 57, 100}}});
    ASSERT_TRUE(eventually([&] { return probe.seconds_done() > 0.3; }));
    daemon.osc.send("/synth/1/soundfont/program", {20.0});
    daemon.osc.send("/synth/1/soundfont/file", {"FluidR3_GM"});
    ASSERT_TRUE(plays("Church Organ"));
    const Samples out = probe.finish_after(0.5).left;
    for (std::size_t start = 4800; start + 960 < out.size(); start += 960)
      ASSERT_GT(rms(View(out).subspan(start, 960)), 0.002) << "a gap at frame " << start;
    EXPECT_LT(key_level(out, 69, 0.1, 0.3), 1e-4);
    EXPECT_GT(amplitude_at(View(out).last(9600), 440, 48000), 2e-3);
  }
  server.stop(SIGTERM);
  server.start(44100, 128);
  ASSERT_TRUE(eventually([&] { return daemon.osc.read("/status/sample_rate") == "44100"; }));
  ASSERT_TRUE(plays("Church Organ"));
  Probe probe(server.name());
  EXPECT_GT(rms(probe.record(0.4, {}, {{0, {0x90, 57, 100}}}).left), 0.005);
}

}  // namespace
}  // namespace sackbut::test

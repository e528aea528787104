// Loops on disk: WAV files, songs and the working copy.
#include <gmock/gmock.h>
#include <sndfile.h>

#include <limits>

#include "config/looper/loop_autosave.h"
#include "tests/config/looper/loop_rig.h"
#include "tests/support/sandbox.h"

namespace sackbut::test {
namespace {

using testing::HasSubstr;

struct LoopFiles : testing::Test {
  static constexpr std::size_t kPass = LoopRig::kSecond;

  static Samples pass_of(LoopRig& player, int loop = 1) {
    const std::string folder = "/looper/" + std::to_string(loop);
    player.send("/looper/*/stop", {1});
    player.run(kPass);
    player.send(folder + "/play");
    player.run(LoopRig::kFade);
    return player.run(std::lround(player.number(folder + "/length") * LoopRig::kRate));
  }
  static config::LoopAutosave& autosave_for(LoopRig& player) {
    return player.app().add_section<config::LoopAutosave>(player.app(), player.app().looper());
  }
  std::string refusal_of(const std::string& address, const std::string& name) {
    return config::dispatch(rig.app().tree(), {address, {name}}).error;
  }

  Sandbox sandbox;
  LoopRig rig{256, sandbox.folders()};
  Samples noise = white_noise(0.2, 1, LoopRig::kRate);
};

TEST_F(LoopFiles, AWavFileHoldsTheLoopBitForBit) {
  rig.record(noise);
  const Samples pass = pass_of(rig);
  rig.send("/looper/1/save", {"riff"});
  const Audio file = read_audio(sandbox / "data/sackbut/loops/riff.wav");
  EXPECT_EQ(file.rate, 16000);
  EXPECT_EQ(file.channels, (std::vector{pass, pass}));
  EXPECT_EQ(rig.read("/looper/list"), "riff");
  rig.send("/looper/3/load", {"riff"});
  EXPECT_EQ(rig.read("/looper/3/state"), "stopped");
  EXPECT_EQ(pass_of(rig, 3), pass);
  rig.send("/looper/delete", {"riff"});
  EXPECT_EQ(rig.read("/looper/list"), "");
}

TEST_F(LoopFiles, AnotherProgramsFileLoopsAtItsPitchWithoutAClick) {
  sandbox.write("data/sackbut/loops/empty.wav", "");
  const auto file = [&](const std::string& name) {
    return sandbox / ("data/sackbut/loops/" + name);
  };
  write_audio(file("Cut.FLAC"),
              {{sine(100.5, 0.2, 0.5, 44100)}, 44100, SF_FORMAT_FLAC | SF_FORMAT_PCM_24});
  rig.send("/looper/1/load", {"Cut.FLAC"});
  EXPECT_EQ(rig.read("/looper/1/length"), "0.5");
  EXPECT_NEAR(strongest_frequency(View(pass_of(rig)).first(7000), 50, 500, LoopRig::kRate), 100.5,
              0.05);
  EXPECT_LT(roughness(rig.run(2 * kPass)), 0.01);

  noise[9] = std::numeric_limits<float>::quiet_NaN();
  write_audio(file("nan.wav"), {{noise}, 16000});
  rig.send("/looper/2/load", {"nan"});
  EXPECT_NEAR(rms(pass_of(rig, 2)), 0.115, 0.01);

  write_audio(file("three.wav"), {{noise, noise, noise}});
  write_audio(file("blip.wav"), {{Samples(100)}});
  for (const auto& [name, reason] : {std::pair{"empty", "cannot read it as audio"},
                                     {"three", "it has 3 channels"},
                                     {"blip", "shorter than 0.1 s"},
                                     {"tree", "the nearest is three"},
                                     {"../songs/x", "not a plain name"}})
    EXPECT_THAT(refusal_of("/looper/1/load", name), HasSubstr(reason));
  EXPECT_THAT(refusal_of("/looper/4/save", "x"), HasSubstr("the loop is empty"));
  EXPECT_EQ(rig.read("/looper/1/length"), "0.5");
}

TEST_F(LoopFiles, ASongKeepsItsLoopsAndOneWithoutLeavesThem) {
  rig.send("/song/save", {"plain"});
  rig.record(noise, 2);
  rig.send("/looper/2/level", {-6});
  rig.send("/looper/2/reverse", {1});
  const Samples pass = pass_of(rig, 2);
  for (int time = 0; time < 2; ++time) rig.send("/song/save", {"looped"});
  EXPECT_EQ(rig.read("/song/list"), "looped plain");

  LoopRig other(256, sandbox.folders());
  other.record(View(noise).first(5000));
  other.send("/song/load", {"plain"});
  EXPECT_EQ(other.read("/looper/1/state"), "playing");
  other.send("/song/load", {"looped"});
  EXPECT_EQ(other.read("/looper/1/state"), "empty");
  EXPECT_EQ(pass_of(other, 2), pass);
  other.send("/looper/1/undo");
  EXPECT_EQ(other.read("/looper/1/length"), "0.3125");
  other.send("/song/delete", {"looped"});
  EXPECT_FALSE(std::filesystem::exists(sandbox / "data/sackbut/songs/looped.loops"));
}

TEST_F(LoopFiles, SavingASongSparesTheLoopsThatItCouldNotLoad) {
  rig.record(noise);
  rig.send("/song/save", {"tune"});
  rig.send("/looper/1/clear");
  sandbox.write("data/sackbut/songs/tune.loops/loops.yaml", "format: 1\n1: {levle: 3}");
  EXPECT_THAT(refusal_of("/song/load", "tune"), HasSubstr("loops.yaml:2: levle"));
  rig.send("/song/save", {"tune"});
  EXPECT_TRUE(std::filesystem::exists(sandbox / "data/sackbut/songs/tune.loops/1.wav"));
  rig.record(noise, 2);
  rig.send("/song/save", {"tune"});
  EXPECT_TRUE(std::filesystem::exists(sandbox / "data/sackbut/songs/tune.loops/2.wav"));
  EXPECT_TRUE(std::filesystem::exists(sandbox / "data/sackbut/songs/tune.loops.damaged/1.wav"));
}

TEST_F(LoopFiles, AFullDiskIsReportedAndTheLoopPlaysOn) {
  std::filesystem::create_directories(sandbox / "state/sackbut");
  std::filesystem::create_symlink("/dev/full", sandbox / "state/sackbut/loops.audio");
  rig.record(noise);
  autosave_for(rig).finish();
  EXPECT_THAT(rig.faults, testing::ElementsAre(testing::AllOf(HasSubstr("only in memory"),
                                                              HasSubstr("No space left"))));
  EXPECT_GT(rms(rig.run(kPass)), 0.1);
}

TEST_F(LoopFiles, TheWorkingCopyWritesOnlyWhatChanged) {
  config::LoopAutosave& autosave = autosave_for(rig);
  rig.record(white_noise(0.2, 30, LoopRig::kRate));
  autosave.finish();
  const std::string before = text_of_file(sandbox / "state/sackbut/loops.audio");
  const auto bytes_written = [] {
    const std::string counts = text_of_file("/proc/self/io");
    return std::stoll(counts.substr(counts.find("wchar:") + 6));
  };
  const auto written = bytes_written();
  rig.run(kPass, noise, {{1000}, {5000}});
  autosave.finish();
  EXPECT_GT(bytes_written(), written);
  EXPECT_LT(bytes_written() - written, std::ssize(before) / 8);

  // A take that is still open is in it too.
  rig.send("/looper/sync", {"off"});
  rig.run(kPass, noise, {{0, 4}});
  autosave.finish();
  LoopRig next(256, sandbox.folders());
  EXPECT_THAT(autosave_for(next).restore(), testing::IsEmpty());
  EXPECT_EQ(next.read("/looper/1/state"), "stopped");
  EXPECT_EQ(pass_of(next), pass_of(rig));
  EXPECT_EQ(peak_difference(View(pass_of(next, 4)).first(15000), View(noise).first(15000)), 0);
}

TEST_F(LoopFiles, ADamagedWorkingCopyIsSetAside) {
  rig.record(noise);
  autosave_for(rig).finish();
  const std::string list = text_of_file(sandbox / "state/sackbut/loops.yaml");
  const std::string audio = text_of_file(sandbox / "state/sackbut/loops.audio");
  for (const auto& [list_bytes, audio_bytes] :
       {std::pair{list.size() - 16, audio.size()}, {list.size(), audio.size() - 1}}) {
    sandbox.write("state/sackbut/loops.yaml", list.substr(0, list_bytes));
    sandbox.write("state/sackbut/loops.audio", audio.substr(0, audio_bytes));
    LoopRig next(256, sandbox.folders());
    EXPECT_THAT(autosave_for(next).restore(), testing::ElementsAre(HasSubstr("is set aside as")));
    EXPECT_EQ(next.read("/looper/1/state"), "empty");
  }
  EXPECT_EQ(text_of_file(sandbox / "state/sackbut/loops.audio.damaged"), audio);
}

// Each holds two cycles of 0.1 s at 8 kHz: 400 Hz on the left, and 600 Hz on the right.
TEST_F(LoopFiles, FilesOfFormat1Open) {
  const auto expect_the_sample = [&](LoopRig& player, double level) {
    EXPECT_EQ(player.read("/looper/2/length"), "0.2");
    pass_of(player, 2);
    const Take take = player.play(1);
    EXPECT_NEAR(amplitude_at(take.left, 400, LoopRig::kRate), level, 1e-3);
    EXPECT_NEAR(amplitude_at(take.right, 600, LoopRig::kRate), level, 1e-3);
    player.run(kPass, {}, {{0}, {1700}});
    EXPECT_EQ(player.read("/looper/1/length"), "0.1");
  };
  const Path samples = source_file("tests/daemon/released/format-1");
  rig.send("/song/save", {"old"});
  std::filesystem::copy(samples / "song.loops", sandbox / "data/sackbut/songs/old.loops");
  rig.send("/song/load", {"old"});
  expect_the_sample(rig, 0.1);

  for (const std::string name : {"loops.yaml", "loops.audio"})
    sandbox.write("state/sackbut/" + name, text_of_file(samples / name));
  LoopRig next(256, sandbox.folders());
  EXPECT_THAT(autosave_for(next).restore(), testing::IsEmpty());
  expect_the_sample(next, 0.2);
}

}  // namespace
}  // namespace sackbut::test

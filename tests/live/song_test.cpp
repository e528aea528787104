// The recorder and live SKINI, through a real JACK server.
#include <gmock/gmock.h>

#include <cmath>
#include <csignal>

#include "config/storage/score_file.h"
#include "dsp/core/units.h"
#include "tests/support/live.h"
#include "tests/support/probe.h"

namespace sackbut::test {
namespace {

using testing::HasSubstr;

constexpr double kSongRate = 48000;

std::vector<RawMidi> two_notes(std::uint8_t channel, std::uint8_t pitch, std::uint32_t start) {
  const auto on = static_cast<std::uint8_t>(0x90 + channel);
  const auto fifth = static_cast<std::uint8_t>(pitch + 7);
  return {{start, {on, pitch, 100}},
          {start + 9001, {on, pitch, 0}},
          {start + 12345, {on, fifth, 80}},
          {start + 20011, {on, fifth, 0}}};
}

// The frames at which sound starts after a tenth of a second of silence.
std::vector<std::int64_t> sound_starts(View samples) {
  constexpr std::int64_t kQuietFrames = 4800;
  std::vector<std::int64_t> starts;
  std::int64_t last = -kQuietFrames;
  for (std::int64_t frame = 0; frame < std::ssize(samples); ++frame) {
    if (samples[frame] != 0 && frame - std::exchange(last, frame) >= kQuietFrames)
      starts.push_back(frame);
  }
  return starts;
}

// Plays from the count-in's click on, and returns the frame of the song at which the probe began.
std::int64_t record_track(const Daemon& daemon, Probe& probe, int track,
                          const std::vector<RawMidi>& notes) {
  const std::string arm = "/song/track/" + std::to_string(track) + "/arm";
  daemon.osc.send(arm, {1});
  probe.start(2, {}, notes);
  EXPECT_TRUE(eventually([&] { return probe.seconds_done() > 0; }));
  daemon.osc.send("/song/record");
  const Recording heard = probe.finish();
  daemon.osc.send("/song/stop");
  daemon.osc.send(arm, {0});
  EXPECT_TRUE(comes_to(daemon, "/song/track/" + std::to_string(track) + "/notes", "2"));
  probe.record(0.4);
  constexpr std::int64_t kCountIn = 7200;
  return -(sound_starts(heard.left).at(0) + kCountIn);
}

TEST(LiveSong, TwoTracksComeBackAtTheSameTimesAfterARestart) {
  const Sandbox sandbox;
  const JackServer server;
  const std::vector<std::vector<RawMidi>> played{two_notes(0, 48, 60000), two_notes(1, 66, 64321)};
  std::vector<std::int64_t> offsets;
  {
    const Daemon daemon(sandbox, server,
                        {"--set", "/song/count_in=1", "--set", "/song/beats=1", "--set",
                         "/song/tempo=400", "--set", "/synth/2/osc/1/wave=sine"});
    Probe probe(server.name());
    for (const int track : {1, 2})
      offsets.push_back(record_track(daemon, probe, track, played[track - 1]));
    daemon.oscsend({"/song/save", "s", "duet"});
  }
  std::filesystem::remove_all(sandbox / "state");

  const Daemon daemon(sandbox, server);
  EXPECT_EQ(daemon.osc.read("/song/list"), "duet");
  daemon.oscsend({"/song/load", "s", "duet"});
  for (const char* name : {"duet.ski", "duet.wav"}) daemon.osc.send("/song/export", {name});
  ASSERT_TRUE(comes_to(daemon, "/song/exported", "duet.wav"));
  EXPECT_EQ(daemon.osc.read("/song/progress"), "1");

  const std::string exports = sandbox / "data/sackbut/exports/";
  std::vector<std::vector<RawMidi>> found(2);
  for (const auto& [seconds, event] : config::read_score(exports + "duet.ski").events) {
    const std::int64_t frame = std::llround(seconds * kSongRate) - offsets.at(event.channel);
    const bool starts = event.type == midi::Type::note_on;
    found.at(event.channel)
        .push_back({static_cast<std::uint32_t>(frame),
                    {static_cast<std::uint8_t>(0x90 + event.channel),
                     static_cast<std::uint8_t>(event.number),
                     static_cast<std::uint8_t>(starts ? event.value : 0)}});
  }
  EXPECT_EQ(found, played);

  const Samples left = read_audio(exports + "duet.wav").channels.at(0);
  for (const int track : {0, 1}) {
    const double start = static_cast<double>(played[track][0].frame + offsets[track]) / kSongRate;
    EXPECT_GT(amplitude_at(between(left, start + 0.02, start + 0.18, kSongRate),
                           dsp::hertz_from_pitch(played[track][0].bytes[1]), kSongRate),
              0.01);
  }
  sandbox.sackbut({"render", sandbox / "data/sackbut/songs/duet.song", sandbox / "again.wav"});
  EXPECT_EQ(read_audio(sandbox / "again.wav").channels.at(0), left);
}

TEST(LiveSong, ATakeOutlivesTheServerAndThenAKill) {
  const Sandbox sandbox;
  JackServer server;
  {
    Daemon daemon(sandbox, server, {"--set", "/song/track/1/arm=1"});
    daemon.oscsend({"/song/record"});
    Probe(server.name()).record(0.5, {}, two_notes(0, 60, 100));
    server.stop(SIGKILL);
    EXPECT_TRUE(comes_to(daemon, "/song/track/1/notes", "2"));
    EXPECT_TRUE(eventually([&] {
      const Result copy = sandbox.sackbut({"check", sandbox / "state/sackbut/current.song"});
      return copy.out.find("/song/track/1/notes 2") != std::string::npos;
    }));
    daemon.process.signal(SIGKILL);
    daemon.process.wait();
  }
  server.start(44100, 128);
  const Daemon daemon(sandbox, server);
  Probe probe(server.name());
  EXPECT_EQ(daemon.osc.read("/song/track/1/notes"), "2");
  daemon.oscsend({"/song/loop", "i", "1"});
  daemon.oscsend({"/song/play"});
  EXPECT_TRUE(eventually([&] { return peak(probe.record(0.2).left) > 0.01; }));
}

TEST(LiveSkini, LinesPlayPastBadOnesAndTheEndOfInputEndsTheNotes) {
  const Sandbox sandbox;
  const JackServer server;
  Daemon daemon(sandbox, server, {"--skini", "-", "--set", "/synth/*/amp/release=0.01"});
  Probe probe(server.name());
  probe.start(2);
  daemon.process.write_input(
      "NoteOn 0.1 1 60 100\r\nNoteOn oops\nNoteOff 0.1 1 60 0\nInstrmntChange - - flute\n" +
      std::string(10'000, 'x') + "\nNoteOn 0.3 2 69 100\n");
  const Recording heard = probe.finish();
  EXPECT_GT(amplitude_at(View(heard.left).last(4800), 440, kSongRate), 0.01);
  EXPECT_EQ(daemon.osc.read("/synth/3/instrument"), "flute");
  EXPECT_THAT(daemon.process.err(), HasSubstr("SKINI line 2"));
  EXPECT_THAT(daemon.process.err(), HasSubstr("SKINI line 5: it is longer"));
  daemon.process.close_input();
  EXPECT_TRUE(comes_to(daemon, "/status/voices", "0"));
}

}  // namespace
}  // namespace sackbut::test

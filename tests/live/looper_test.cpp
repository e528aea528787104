// The looper under a real JACK server.
#include <gmock/gmock.h>

#include <csignal>

#include "tests/config/looper/loop_rig.h"
#include "tests/support/live.h"
#include "tests/support/probe.h"

namespace sackbut::test {
namespace {

RawMidi press_at(std::uint32_t frame) { return {frame, {0xB0, 80, 127}}; }

void bind_footswitch(const Daemon& daemon) {
  daemon.oscsend({"/midi/bind", "s", "{controller: 80, address: /looper/1/record}"});
}

// The most that JACK reports for a port.
std::size_t latency_of(const JackServer& server, const std::string& port, const std::string& way) {
  const std::string text = server.tool({"jack_lsp", "-l", port}).out;
  return std::stoul(config::split(text.substr(text.find(way + " latency = [")))[5]);
}

TEST(LiveLooper, AFootswitchGivesTheLengthAndAnOverdubAllowsForTheLatency) {
  constexpr std::uint32_t kLength = 24001;
  const Sandbox sandbox;
  const JackServer server;
  const Daemon daemon(sandbox, server);
  bind_footswitch(daemon);
  Probe probe(server.name(), "in_l");
  // The dummy card is silent, but gives the ports its latencies.
  server.tool({"jack_connect", "system:capture_1", "sackbut:in_l"});
  server.tool({"jack_connect", "sackbut:out_l", "system:playback_1"});
  const std::size_t capture = latency_of(server, "system:capture_1", "capture");
  const std::size_t trip = capture + latency_of(server, "system:playback_1", "playback");
  ASSERT_GT(trip, capture);
  ASSERT_GT(capture, 0U);
  ASSERT_TRUE(eventually([&] {
    return std::lround(std::stod(daemon.osc.read("/looper/latency")) * 48000) == std::lround(trip);
  }));

  // The loop plays the first tick a round trip before it came in. The player answers 0.1 s after
  // hearing that, so the answer comes in 0.1 s after the first tick's place.
  probe.start(600, ticks_at({5000, 2 * kLength + 5000 + 4800}),
              {press_at(1000), press_at(1000 + kLength), press_at(2 * kLength + 7000),
               press_at(2 * kLength + 15000)});
  ASSERT_TRUE(eventually([&] { return probe.seconds_done() > 1.5; }));
  ASSERT_TRUE(comes_to(daemon, "/looper/1/undo_steps", "2"));
  ASSERT_TRUE(comes_to(daemon, "/looper/1/state", "playing"));
  const auto ticks = ticks_in(probe.finish_after(1.5).left);
  ASSERT_GE(ticks.size(), 6U);
  std::vector<std::size_t> places;
  for (const std::size_t tick : std::span(ticks).last(4)) places.push_back(tick % kLength + trip);
  EXPECT_THAT(places, testing::UnorderedElementsAre(5000, 9800, 5000, 9800));
}

TEST(LiveLooper, LoopsOutliveTheServerAndThenAKill) {
  const Sandbox sandbox;
  JackServer server;
  const auto expect_tones = [&](double low, double high) {
    Probe probe(server.name());
    EXPECT_TRUE(eventually([&] {
      const Samples out = probe.record(0.5).left;
      return std::abs(amplitude_at(out, 440, probe.rate()) - low) < 0.002 &&
             std::abs(amplitude_at(out, 1000, probe.rate()) - high) < 0.002;
    })) << low
        << ' ' << high;
  };
  {
    Daemon daemon(sandbox, server, {"--set", "/looper/1/feedback=0"});
    bind_footswitch(daemon);
    Probe(server.name(), "in_l")
        .record(0.7, sine(440, 0.2, 0.7, 48000), {press_at(2000), press_at(26000)});
    server.stop(SIGKILL);
    ASSERT_TRUE(comes_to(daemon, "/status/jack", "0"));
    server.start(44100, 128);
    ASSERT_TRUE(comes_to(daemon, "/status/jack", "1"));
    EXPECT_EQ(daemon.osc.read("/looper/1/length"), "0.5");
    expect_tones(0.2, 0);

    // It is killed in an overdub that has replaced the loop.
    daemon.oscsend({"/generator/frequency", "f", "1000"});
    daemon.oscsend({"/generator/amplitude", "f", "0.1"});
    daemon.oscsend({"/looper/1/record"});
    Probe(server.name()).record(1);
    for (int write = 0; write < 2; ++write) {
      const Path list = sandbox / "state/sackbut/loops.yaml";
      const auto written = std::filesystem::last_write_time(list);
      ASSERT_TRUE(eventually([&] { return std::filesystem::last_write_time(list) != written; }));
    }
    EXPECT_EQ(daemon.osc.read("/looper/1/state"), "overdubbing");
    daemon.process.signal(SIGKILL);
    daemon.process.wait();
  }
  server.stop(SIGKILL);
  server.start(48000, 256);
  const Daemon daemon(sandbox, server, {"--set", "/generator/amplitude=0"});
  EXPECT_EQ(daemon.osc.read("/looper/1/state"), "stopped");
  daemon.oscsend({"/looper/1/play"});
  expect_tones(0, 0.1);
}

}  // namespace
}  // namespace sackbut::test

// What happens around the daemon: servers and devices come and go, and it is killed.
#include <gmock/gmock.h>
#include <jack/jack.h>

#include <algorithm>
#include <csignal>
#include <random>
#include <thread>

#include "tests/support/live.h"
#include "tests/support/probe.h"

namespace sackbut::test {
namespace {

using testing::HasSubstr;

constexpr auto kForKills = JackServer::Mode::asynchronous;

struct Recovery : testing::Test {
  bool linked(const std::string& port, const std::string& other) const {
    return server.tool({"jack_lsp", "-c", port}).out.find("   " + other + '\n') !=
           std::string::npos;
  }
  bool gets_linked(const std::string& port, const std::string& other) const {
    return eventually([&] { return linked(port, other); });
  }
  void restart(const Daemon& daemon, int signal, int rate = 48000, int period = 256) {
    server.stop(signal);
    ASSERT_TRUE(comes_to(daemon, "/status/jack", "0"));
    server.start(rate, period);
    ASSERT_TRUE(comes_to(daemon, "/status/jack", "1"));
  }

  Sandbox sandbox;
  JackServer server{0};
};

TEST_F(Recovery, WithNoServerItWaitsQuietlyAndAnswers) {
  const Daemon daemon(sandbox, server, {}, false);
  daemon.oscsend({"/generator/amplitude", "f", "0.25"});
  std::this_thread::sleep_for(std::chrono::milliseconds(800));  // for several tries
  ASSERT_TRUE(eventually([&] { return !daemon.process.err().empty(); }));
  EXPECT_THAT(config::split(daemon.process.err(), "\n"),
              testing::ElementsAre(HasSubstr("waiting for a JACK server")));
  server.start(48000, 256);
  ASSERT_TRUE(comes_to(daemon, "/status/jack", "1"));
  EXPECT_NEAR(peak(Probe(server.name()).record(0.2).left), 0.25, 0.01);
}

TEST_F(Recovery, SoundAndWiringComeBackAtAnotherRate) {
  server.start(48000, 256);
  const Daemon daemon(sandbox, server, {"--connect"});
  daemon.oscsend({"/generator/frequency", "f", "1000"});
  daemon.oscsend({"/generator/amplitude", "f", "0.25"});
  ASSERT_TRUE(gets_linked("sackbut:mic_in", "system:capture_1"));
  ASSERT_TRUE(gets_linked("sackbut:out_r", "system:playback_2"));
  EXPECT_EQ(server.tool({"jack_lsp", "-c", "sackbut:in_l"}).out, "sackbut:in_l\n");
  server.tool({"jack_disconnect", "sackbut:out_r", "system:playback_2"});
  server.tool({"jack_connect", "system:capture_2", "sackbut:in_l"});

  for (const auto& [signal, rate] : {std::pair{SIGKILL, 44100}, {SIGTERM, 96000}}) {
    restart(daemon, signal, rate, 512);
    EXPECT_TRUE(gets_linked("sackbut:out_l", "system:playback_1"));
    EXPECT_TRUE(gets_linked("sackbut:in_l", "system:capture_2")) << "made by hand";
    EXPECT_FALSE(linked("sackbut:out_r", "system:playback_2")) << "removed by hand";
    EXPECT_EQ(daemon.osc.read("/status/sample_rate"), std::to_string(rate));
    const Recording recording = Probe(server.name()).record(0.2);
    EXPECT_NEAR(amplitude_at(between(recording.left, 0.1, 0.2, rate), 1000, rate), 0.25, 0.01);
  }
}

TEST_F(Recovery, ASynthThatComesBackLaterIsWiredAndItsNoteIsEnded) {
  server.start(48000, 256);
  const Daemon daemon(sandbox, server, {"--set", "/midi/thru=1"});
  const auto start_synth = [&] {
    return std::make_unique<Process>(Words{"stdbuf", "-oL", "jack_midi_dump", "synth"},
                                     server.environment());
  };
  auto synth = start_synth();
  ASSERT_TRUE(eventually([&] {
    return server.tool({"jack_connect", "sackbut:midi_out", "synth:input"}).status == 0;
  }));
  {
    Probe keyboard(server.name());
    keyboard.record(0.05, {}, {{0, {0x92, 0x3D, 99}}});
    server.stop(SIGKILL);
  }
  synth->signal(SIGKILL);
  ASSERT_TRUE(comes_to(daemon, "/status/jack", "0"));
  server.start(48000, 256, kForKills);
  ASSERT_TRUE(comes_to(daemon, "/status/jack", "1"));
  synth = start_synth();
  EXPECT_TRUE(eventually([&] { return synth->out().find("82 3d") != std::string::npos; }));
  synth->signal(SIGKILL);
}

TEST_F(Recovery, AStrandedNoteIsEndedRepeatedlyUnlessItIsPlayedAgain) {
  server.start(48000, 256);
  const Daemon daemon(sandbox, server, {"--set", "/midi/thru=1"});
  const std::vector<std::uint8_t> left_on{0x90, 61, 99}, played_again{0x92, 64, 99};
  {
    Probe keyboard(server.name());
    keyboard.record(0.05, {}, {{0, left_on}, {0, played_again}});
    server.stop(SIGKILL);
  }
  ASSERT_TRUE(comes_to(daemon, "/status/jack", "0"));
  server.start(48000, 256);
  ASSERT_TRUE(comes_to(daemon, "/status/jack", "1"));

  // Played while midi_out leads nowhere, a key has not reached the synth, and is still owed.
  const Process keys({"jack_midiseq", "keys", "9600", "0", "61", "4800"}, server.environment());
  ASSERT_TRUE(eventually([&] {
    return server.tool({"jack_connect", "keys:out", "sackbut:midi_in"}).status == 0;
  }));
  ASSERT_TRUE(comes_to(daemon, "/status/voices", "1"));
  server.tool({"jack_disconnect", "keys:out", "sackbut:midi_in"});
  ASSERT_TRUE(comes_to(daemon, "/status/voices", "0"));

  Probe synth(server.name());
  const auto events = synth.record(2.5, {}, {{24000, played_again}}).events();
  const auto struck = std::ranges::find(events, midi::Type::note_on, &midi::Event::type);
  ASSERT_NE(struck, events.end());
  const std::vector after(struck + 1, events.end());
  EXPECT_GE(after.size(), 2U);
  for (const midi::Event& event : after) {
    EXPECT_EQ(event, (midi::Event{event.frame, midi::Type::note_off, 0, 61, event.value}));
  }
  EXPECT_THAT(synth.record(0.6).midi, testing::IsEmpty()) << "the repeats come to an end";
}

// It asks for no hardware ports, so it also runs on PipeWire.
TEST_F(Recovery, AWireOfItsOwnComesBackOnAnyServer) {
  server.start(48000, 256);
  const Daemon daemon(sandbox, server, {"--set", "/generator/amplitude=0.25"});
  for (const int signal : {SIGTERM, SIGKILL}) {
    server.tool({"jack_connect", "sackbut:out_l", "sackbut:mic_in"});
    ASSERT_TRUE(comes_to(daemon, "/tracker/note", "69"));
    restart(daemon, signal);
    EXPECT_TRUE(gets_linked("sackbut:mic_in", "sackbut:out_l"));
    EXPECT_TRUE(comes_to(daemon, "/tracker/note", "69"));
  }
}

// PipeWire tells a client that is not yet running the rate that the client asked for.
TEST_F(Recovery, ItPlaysInTuneAtTheServersOwnRateOnAnyServer) {
  server.start(44100, 256);
  setenv("PIPEWIRE_LATENCY", "128/48000", 1);
  const Daemon daemon(sandbox, server, {"--set", "/generator/amplitude=0.25"});
  unsetenv("PIPEWIRE_LATENCY");
  EXPECT_TRUE(comes_to(daemon, "/status/sample_rate", "44100"));
  const Samples sound = Probe(server.name()).record(0.5).left;
  EXPECT_NEAR(strongest_frequency(sound, 300, 600, 44100), 440, 5);
  EXPECT_THAT(daemon.process.err(), testing::Not(HasSubstr("has gone")));
}

TEST_F(Recovery, ConnectFollowsTheDefaultCardOnPipeWire) {
  server.start(48000, 256);
  std::vector<std::shared_ptr<jack_client_t>> cards;
  for (const char* name : {"one", "two"}) {
    jack_client_t* card = jack_client_open(name, JackNoStartServer, nullptr);
    ASSERT_NE(card, nullptr);
    cards.emplace_back(card, jack_client_close);
    for (const char* port : {"playback_FL", "playback_FR"})
      jack_port_register(card, port, JACK_DEFAULT_AUDIO_TYPE, JackPortIsInput | JackPortIsPhysical,
                         0);
    jack_activate(card);
  }
  const Daemon daemon(sandbox, server, {"--connect"});
  for (const std::string card : {"one", "two", "one"}) {
    server.tool({"pw-metadata", "0", "default.audio.sink", R"({"name":")" + card + R"("})",
                 "Spa:String:JSON"});
    const Words wanted = {"sackbut:out_l", card + ":playback_FL", "sackbut:out_r",
                          card + ":playback_FR"};
    const auto links = [&] {
      return config::split(server.tool({"jack_lsp", "-c", "sackbut:out"}).out);
    };
    EXPECT_TRUE(eventually([&] { return links() == wanted; })) << config::joined(links());
  }
}

TEST_F(Recovery, PrettyNamesAreMatchedByRulesAsSoonAsTheyAreGiven) {
  server.start(48000, 256);
  sandbox.write("config/sackbut/config.yaml", "connections: [{from: 'Horn mic', to: mic_in}]");
  const Daemon daemon(sandbox, server, {"--connect"});
  ASSERT_TRUE(gets_linked("sackbut:out_r", "system:playback_2"));
  server.tool({"jack_property", "-p", "-s", "system:capture_2",
               "http://jackaudio.org/metadata/pretty-name", "Horn mic"});
  EXPECT_TRUE(gets_linked("sackbut:mic_in", "system:capture_2"));
}

TEST_F(Recovery, PrettyNamesDoNotOutliveAKilledServer) {
  const auto labels = [&] {
    const std::string all = server.tool({"jack_property", "-l"}).out;
    int count = 0;
    for (auto at = all.find("Main Out R"); at != all.npos; at = all.find("Main Out R", at + 1))
      ++count;
    return count;
  };
  server.start(48000, 256);
  int before = 0;
  {
    Daemon daemon(sandbox, server);
    ASSERT_TRUE(eventually([&] { return (before = labels()) > 0; }));
    server.stop(SIGKILL);
    ASSERT_TRUE(comes_to(daemon, "/status/jack", "0"));
    daemon.process.signal(SIGTERM);
    daemon.process.wait();
  }
  server.start(48000, 256);
  EXPECT_LT(labels(), before) << "the next port with that number would be shown as ours";
}

TEST_F(Recovery, RestartsLeakNoThreadOrDescriptor) {
  server.start(48000, 256);
  const Daemon daemon(sandbox, server, {"--connect"});
  const auto count = [&](const std::string& folder) {
    const Path path = "/proc/" + std::to_string(daemon.process.id()) + '/' + folder;
    return std::distance(std::filesystem::directory_iterator(path), {});
  };
  ASSERT_TRUE(gets_linked("sackbut:out_l", "system:playback_1"));
  const auto threads = count("task"), descriptors = count("fd");
  for (int round = 0; round < 4; ++round) {
    restart(daemon, round % 2 == 0 ? SIGKILL : SIGTERM);
    ASSERT_TRUE(gets_linked("sackbut:out_l", "system:playback_1"));
  }
  EXPECT_TRUE(eventually([&] { return count("task") <= threads && count("fd") <= descriptors; }));
}

TEST_F(Recovery, RulesWireARepluggedKeyboardByNameOrAlias) {
  server.start(48000, 256, kForKills);
  sandbox.write("config/sackbut/config.yaml",
                "connections:\n  - {from: '*keystation*', to: midi_in}\n"
                "  - {from: 'Shure*', to: mic_in}\n");
  const Daemon daemon(sandbox, server);
  for (int plugged = 0; plugged < 2; ++plugged) {
    const Process keyboard({"jack_midiseq", "Keystation", "4800", "0", "60", "4700"},
                           server.environment());
    EXPECT_TRUE(eventually([&] { return daemon.osc.read("/status/voices") != "0"; }));
    kill(keyboard.id(), SIGKILL);
    EXPECT_TRUE(comes_to(daemon, "/status/voices", "0"));
  }
  server.tool({"jack_alias", "system:capture_2", "Shure SM58"});
  EXPECT_TRUE(gets_linked("sackbut:mic_in", "system:capture_2"));
}

TEST_F(Recovery, TheStateSurvivesAKillAtAnyMoment) {
  server.start(48000, 256, kForKills);
  const std::string file = sandbox / "state/sackbut/state.yaml";
  std::mt19937 random(1);
  int saved = 0;
  for (int round = 0; round < 3; ++round) {
    Daemon daemon(sandbox, server);
    EXPECT_THAT(daemon.process.err(), testing::Not(HasSubstr("damaged")));
    if (round > 0) {
      EXPECT_GE(std::stoi(daemon.osc.read("/synth/2/filter/cutoff")), saved);
      EXPECT_EQ(daemon.osc.read("/fx/chain"), "echo distortion");
    }
    daemon.oscsend({"/fx/chain", "s", "echo distortion"});
    const std::string before = round > 0 ? text_of_file(file) : "";
    int cutoff = saved = 1000 + 5000 * round;
    // The changes never stop, so the kill meets the next save at a different point each time.
    const auto keep_changing = [&](const std::function<bool()>& done, double seconds) {
      return eventually(
          [&] {
            daemon.osc.send("/synth/2/filter/cutoff", {cutoff++});
            return done();
          },
          seconds);
    };
    ASSERT_TRUE(
        keep_changing([&] { return std::filesystem::exists(file) && text_of_file(file) != before; },
                      kPatienceSeconds));
    keep_changing([] { return false; }, std::uniform_real_distribution(0.0, 1.1)(random));
    daemon.process.signal(SIGKILL);
    daemon.process.wait();
  }
  sandbox.write("state/sackbut/state.yaml",
                text_of_file(file).substr(0, std::filesystem::file_size(file) / 2));
  const Daemon daemon(sandbox, server);
  EXPECT_THAT(daemon.process.err(), HasSubstr("damaged"));
  EXPECT_GE(std::stoi(daemon.osc.read("/synth/2/filter/cutoff")), saved - 5000);
}

TEST_F(Recovery, TwoInstancesKeepTheirOwnSoundAndState) {
  server.start(48000, 256);
  {
    const Daemon left(sandbox, server), right(sandbox, server, {"--name", "horn"});
    left.oscsend({"/generator/amplitude", "f", "0.25"});
    right.oscsend({"/generator/amplitude", "f", "0.5"});
    EXPECT_NEAR(peak(Probe(server.name()).record(0.1).left), 0.25, 0.01);
    EXPECT_NEAR(peak(Probe(server.name(), "mic_in", "horn").record(0.1).left), 0.5, 0.01);

    const Result twin = sandbox.sackbut({"--jack-server", server.name(), "--http-port", "0",
                                         "--osc-port", std::to_string(free_port())});
    EXPECT_EQ(twin.status, 1);
    EXPECT_THAT(config::split(twin.err, "\n"), testing::ElementsAre(HasSubstr("--name")));
  }
  EXPECT_EQ(Daemon(sandbox, server).osc.read("/generator/amplitude"), "0.25");
  EXPECT_EQ(Daemon(sandbox, server, {"--name", "horn"}).osc.read("/generator/amplitude"), "0.5");
  EXPECT_EQ(Daemon(sandbox, server, {"--no-restore"}).osc.read("/generator/amplitude"), "0");
}

}  // namespace
}  // namespace sackbut::test

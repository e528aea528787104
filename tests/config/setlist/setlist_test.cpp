// Set lists: what an entry does, how lists are read and edited, and what is loaded ahead.
#include <gmock/gmock.h>

#include <algorithm>
#include <atomic>
#include <future>
#include <utility>

#include "config/app/state.h"
#include "config/setlist/setlist_section.h"
#include "tests/osc/server_fixture.h"
#include "tests/support/captures.h"
#include "tests/support/player.h"

namespace sackbut::test {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

const std::string kFridayFile = "data/sackbut/setlists/friday.yaml";
const std::string kFriday = R"(format: 1
entries:
  - {title: Opener, presets: [guitar-lead, mini-bass], tempo: 132, notes: Capo 2}
  - {title: Ballad, presets: [warm-pad], set: {/mic/level: -6, /key/root: f}}
  - title: Horns
    presets: [tracker-trombone, mic-horn]
    set: {/synth/2/preset: clarinet, /synth/2/channel: 7, /tracker/synth: 2, /synth/*/pan: 0.5}
  - {title: Closer, set: {/input/fx/echo/mix: 0.4, /input/fx/chain: [wah, echo], /song/tempo: 90}}
)";

class SetList : public testing::Test {
 protected:
  void load(const std::string& yaml) {
    sandbox.write(kFridayFile, yaml);
    player.send("/setlist/load", {"friday"});
  }
  std::string everything() {
    return config::write_preset(config::capture(player.app().tree(), config::all_sections())) +
           player.read("/song/tempo");
  }
  std::string refusal(const config::Message& message) {
    return config::dispatch(player.app().tree(), message).error;
  }

  Sandbox sandbox;
  Player player{48000, 256, sandbox.folders()};
  Words failures;
  config::Subscription watch = player.app().failed.add(
      [this](const std::string&, const std::string& reason) { failures.push_back(reason); });
};

TEST_F(SetList, StepsThroughItsEntriesAndStopsAtBothEnds) {
  EXPECT_THAT(refusal({"/setlist/next"}), HasSubstr("no set list"));
  sandbox.write("data/sackbut/setlists/old/May.YML", "entries: [One]");
  load(kFriday);
  EXPECT_EQ(player.read("/setlist/list"), "friday old/May");
  player.send("/setlist/previous");
  for (const auto& [address, value] : {std::pair{"/setlist/index", "1"},
                                       {"/setlist/title", "Opener"},
                                       {"/setlist/next_title", "Ballad"},
                                       {"/setlist/notes", "Capo 2"},
                                       {"/song/tempo", "132"},
                                       {"/fx/chain", "distortion filter echo reverb"},
                                       {"/synth/1/voices", "1"}})
    EXPECT_EQ(player.read(address), value) << address;
  for (int press = 0; press < 5; ++press) player.send("/setlist/next");
  EXPECT_EQ(player.read("/setlist/title"), "Closer");
  EXPECT_EQ(player.read("/setlist/next_title"), "");
  EXPECT_EQ(player.read("/input/fx/echo/mix"), "0.4");
  EXPECT_THAT(refusal({"/setlist/index", {5}}), HasSubstr("1 to 4"));
  EXPECT_THAT(refusal({"/setlist/load", {"fridya"}}), HasSubstr("nearest is friday"));
  EXPECT_THAT(refusal({"/setlist/load", {sandbox / kFridayFile}}), HasSubstr("is a path"));
  EXPECT_EQ(player.read("/setlist/index"), "4");
  player.send("/setlist/load", {"old/may.yml"});
  EXPECT_EQ(player.read("/setlist/current"), "old/May");
  EXPECT_EQ(player.read("/song/tempo"), "120");
}

TEST_F(SetList, AnEntrySoundsTheSameFromEveryOther) {
  player.send("/mic/level", {-20});
  player.send("/tracker/gate", {-33});
  player.send("/synth/3/filter/cutoff", {555});
  load(kFriday);
  Words first;
  for (int index = 1; index <= 4; ++index, player.send("/setlist/next"))
    first.push_back(everything());
  for (int from = 1; from <= 4; ++from) {
    for (int to = 1; to <= 4; ++to) {
      player.send("/setlist/index", {from});
      player.send("/fx/echo/bypass", {1});
      player.send("/synth/1/cc", {74, 3});
      player.play(0.01);
      player.send("/setlist/index", {to});
      EXPECT_EQ(everything(), first.at(to - 1U)) << from << " to " << to;
    }
  }
  // What the sound check set, and what no entry names, are still the player's.
  EXPECT_EQ(player.read("/mic/level"), "-20");
  EXPECT_EQ(player.read("/tracker/gate"), "-33");
  EXPECT_EQ(player.read("/synth/3/filter/cutoff"), "555");
  EXPECT_EQ(player.read("/synth/2/channel"), "2");
  EXPECT_EQ(player.read("/fx/chain"), "");
  EXPECT_THAT(failures, ElementsAre());
}

TEST_F(SetList, OnlyAnEntrysOwnSetRaisesTheMicrophone) {
  sandbox.write("data/sackbut/presets/open.yaml", "mic: {level: 0, gain: 6}");
  load("entries: [{presets: open, set: {/*/level: -3}}, {set: {/mic/level: -6}}, Three]");
  EXPECT_EQ(player.read("/mic/gain"), "6");
  EXPECT_EQ(player.read("/master/level"), "-3");
  EXPECT_EQ(player.read("/mic/level"), "-90");
  player.send("/mic/level", {-12});
  player.send("/setlist/next");
  EXPECT_EQ(player.read("/mic/level"), "-6");
  player.send("/mic/level", {-40});  // it howled
  player.send("/setlist/next");
  EXPECT_EQ(player.read("/mic/level"), "-40");
}

TEST_F(SetList, HeldNotesAndTailsRingOn) {
  load(R"(set: {/synth/1/osc/1/wave: sine}
entries:
  - set: {/input/fx/chain: echo, /input/fx/echo/time: 0.3, /input/fx/echo/mix: 0.5}
  - set: {/input/fx/chain: tremolo, /synth/1/filter/cutoff: 3000})");
  player.send("/synth/1/note", {57, 100});
  const Samples pluck = sine(1000, 0.2, 0.1, 48000);
  const double held =
      amplitude_at(View(player.play(0.2, {.line = pluck}).left).last(4000), 220, 48000);
  player.send("/setlist/next");
  const Samples after = player.play(0.2).left;
  EXPECT_GT(held, 0.01);
  EXPECT_NEAR(amplitude_at(View(after).last(4000), 220, 48000) / held, 1, 0.1);
  EXPECT_GT(amplitude_at(View(after).last(4000), 1000, 48000), 0.02);
}

TEST_F(SetList, ABrokenEntryIsReportedAndTheSoundGoesOn) {
  load(R"(entries:
  - {title: Fine, presets: [organ], tempo: 100}
  - {title: Lost, presets: [mini-bass, warm-pda]}
  - {title: Typo, tmepo: 90}
  - {title: Loud, set: {/master/level: 90}}
  - {title: Sly, set: {/preset/delete: mine}}
  - {title: Comma, notes: Capo 2, slow}
  - {title: No amp, set: {/input/fx/chain: amp, /input/fx/amp/model: plexi}}
  - {title: Fine again, presets: [mini-bass]})");
  EXPECT_EQ(player.read("/setlist/broken"), "2 3 4 5 6 7");
  const std::string sound = everything();
  for (const std::string reason :
       {"friday.yaml:3: presets: no preset is called \"warm-pda\"",
        "friday.yaml:4: tmepo: unknown key; the nearest is tempo",
        "friday.yaml:5: /master/level: expected", "is not a setting", "has a comma in quotes"}) {
    player.send("/setlist/next");
    EXPECT_THAT(std::exchange(failures, {}), ElementsAre(HasSubstr(reason)));
    EXPECT_THAT(player.read("/setlist/problem"), HasSubstr(reason));
    EXPECT_EQ(everything(), sound);
  }
  player.send("/setlist/next");
  EXPECT_THAT(failures, ElementsAre(HasSubstr("no file called \"plexi\"")));
  player.send("/setlist/next");
  EXPECT_EQ(player.read("/setlist/problem"), "");
  EXPECT_EQ(player.read("/synth/1/voices"), "1");

  sandbox.write(kFridayFile, "entries: [");
  EXPECT_THAT(refusal({"/setlist/load", {"friday"}}), HasSubstr("not valid YAML"));
  EXPECT_EQ(player.read("/setlist/title"), "Fine again");
}

TEST_F(SetList, IsReadAsPeopleTypeIt) {
  load(
      "entries: [{title: Café, presets: [guitar-lead, mini-bass], tempo: 132, notes: \"a\\nb\","
      " set: {/mic/level: -6, /key/root: a#}}]");
  const std::string sound = everything();
  for (const std::string typed :
       {"Songs:\r\n- Name: Caf\xE9\r\n  Preset: Guitar-Lead, mini-bass.yaml\r\n  BPM: 132 bpm\r\n"
        "  Note: [a, b]\r\n  Set: {Mic: {Level: -6 dB}, key/root: Bb}\r\n-\r\n",
        "\xEF\xBB\xBFx-rock: &rock {presets: [guitar-lead, mini-bass]}\ntempo: '132'\nentries:\n"
        "  - <<: *rock\n    title: Café  # new\n    notes: |\n      a\n      b\n"
        "    set:\n      - /mic/level = −6\n      - /key/root: B♭\n"}) {
    load("entries: [{presets: [init]}]");
    load(typed);
    EXPECT_EQ(player.read("/setlist/problem"), "");
    EXPECT_EQ(player.read("/setlist/titles") + player.read("/setlist/notes"), "Caféa\nb");
    EXPECT_EQ(everything(), sound);
  }
}

TEST_F(SetList, IsMadeAndReorderedWithoutLosingThePlace) {
  player.send("/setlist/new", {"Sunday"});
  EXPECT_THAT(refusal({"/setlist/new", {"sunday"}}), HasSubstr("already"));
  player.send("/setlist/add", {"A: \"one\"", "organ"});
  for (const char* title : {"B", "C", "D"}) player.send("/setlist/add", {title});
  EXPECT_EQ(player.read("/synth/1/instrument"), "beethree");
  player.send("/setlist/index", {2});
  player.send("/setlist/edit", {2, "set", "/mic/level=-6", "/fx/chain=wah echo"});
  player.send("/setlist/edit", {2, "tempo", 88.5});
  EXPECT_THAT(refusal({"/setlist/edit", {2, "tempo", "fast"}}), HasSubstr("20 to 400"));
  EXPECT_EQ(player.read("/song/tempo") + player.read("/fx/chain"), "88.5wah echo");

  player.send("/fx/wah/bypass", {1});
  player.send("/setlist/move", {4, 1});
  player.send("/setlist/move", {3, 4});
  player.send("/setlist/remove", {3});
  EXPECT_EQ(player.read("/setlist/titles"), "D A: \"one\" B");
  EXPECT_EQ(player.read("/setlist/index"), "3");
  EXPECT_EQ(player.read("/fx/wah/bypass"), "1");

  player.send("/setlist/load", {"sunday"});
  player.send("/setlist/index", {3});
  EXPECT_EQ(player.read("/setlist/settings"), "/mic/level=-6 /fx/chain=wah echo");
  player.send("/setlist/delete", {"sunday"});
  EXPECT_EQ(player.read("/setlist/list") + player.read("/setlist/index"), "0");
  EXPECT_EQ(player.read("/mic/level"), "-90");
  EXPECT_THAT(text_of_file(sandbox.folders().state / "replaced/setlists/Sunday.yaml"),
              HasSubstr("88.5"));
}

TEST_F(SetList, AnEditLosesNothingThatWasTyped) {
  load("entries: [One, {title: Two, tmepo: 90}]");
  EXPECT_THAT(refusal({"/setlist/move", {1, 2}}), HasSubstr("tmepo"));
  load(kFriday + "# ask about the encore\n");
  player.send("/setlist/index", {3});
  const std::string sound = everything();
  player.send("/setlist/move", {3, 1});
  player.send("/setlist/move", {3, 4});
  player.send("/setlist/load", {"friday"});
  EXPECT_EQ(everything(), sound);
  EXPECT_THAT(text_of_file(sandbox.folders().state / "replaced/setlists/friday.yaml"),
              HasSubstr("encore"));
}

TEST_F(SetList, ComesBackOnItsEntryEvenIfTheFileWasReordered) {
  auto& saver = player.app().add_section<config::StateSaver>(player.app());
  player.send("/mic/level", {-20});
  load(kFriday);
  player.send("/setlist/next");
  player.send("/synth/1/pan", {-1});
  saver.finish();
  sandbox.write(kFridayFile, "entries: [One, Two, {title: Ballad, set: {/mic/level: -6}}]");

  Player again(48000, 256, sandbox.folders());
  EXPECT_THAT(again.app().add_section<config::StateSaver>(again.app()).restore(), ElementsAre());
  again.send("/setlist/load", {"Friday"});  // as a settings file may
  EXPECT_EQ(again.read("/setlist/index"), "3");
  EXPECT_EQ(again.read("/synth/1/pan") + again.read("/mic/level"), "-1-6");
  again.send("/setlist/previous");
  EXPECT_EQ(again.read("/mic/level") + again.read("/key/root"), "-20c");
}

TEST_F(SetList, StageSwitchesFollowTheEffectsInUse) {
  load(kFriday);
  player.send("/stage/switch/3/press");
  player.send("/stage/switch/12/press");
  EXPECT_EQ(player.read("/stage/switch/3/name") + player.read("/stage/switch/3/on"), "mix echo0");
  EXPECT_EQ(player.read("/fx/echo/bypass"), "1");
  player.send("/setlist/index", {4});
  EXPECT_EQ(player.read("/stage/switch/2/name") + player.read("/stage/switch/2/on"), "echo1");
  EXPECT_EQ(player.read("/stage/switch/3/name"), "");
}

TEST(SetListCheck, NamesEveryFaultOfEveryEntry) {
  const Sandbox sandbox;
  sandbox.write("data/sackbut/amps/cut.nam", "{");
  sandbox.write("data/sackbut/presets/cut.yaml", "input: {fx: {chain: amp, amp: {model: cut}}}");
  sandbox.write("data/sackbut/presets/bad.yaml", "fx: {echo: {time: 9}}");
  const Result result = sandbox.sackbut({"check", sandbox.write("a.yaml", R"(entries:
  - {title: Fine, presets: organ}
  - {title: Two, presets: cut}
  - {title: Three, presets: bad}
  - {title: Four, set: {/mic/fx/chain: cabinet, /mic/fx/cabinet/ir: hall}})")});
  EXPECT_EQ(result.status, 1);
  EXPECT_THAT(result.err, AllOf(Not(HasSubstr("Fine")), testing::ContainsRegex("Two.*cut.nam"),
                                testing::ContainsRegex("Three.*bad.yaml:1: fx/echo/time"),
                                testing::ContainsRegex("Four.*no file called \"hall\"")));
}

class SetListInDaemon : public testing::Test {
 protected:
  SetListInDaemon() {
    server.work_in_background();
    server.render(64);
  }
  std::string read(const std::string& address) {
    server.render(64);
    client.send({address});
    return config::to_text(replies(client).at(0).arguments);
  }
  bool becomes(const std::string& address, const std::string& value) {
    return eventually([&] { return read(address) == value; });
  }

  ServerFixture server;
  osc::Client client = server.connect();
};

TEST_F(SetListInDaemon, ANeighbourPlaysAtOnceWhileEveryLaneIsStuck) {
  server.sandbox.write("data/sackbut/amps/double.nam", plain_capture(2));
  server.sandbox.write(kFridayFile, R"(set: {/generator/amplitude: 0.1, /generator/frequency: 3000}
entries:
  - set: {/fx/chain: amp, /fx/amp/model: double, /fx/amp/normalize: off}
  - Plain
  - {presets: organ})");
  for (const int neighbour : {1, 3}) {
    client.send({"/setlist/load", {"friday"}});
    client.send({"/setlist/index", {2}});
    ASSERT_TRUE(becomes("/setlist/ready", "1"));
    ASSERT_TRUE(becomes("/status/loading", "0"));
    const double plain = amplitude_at(View(server.render(9600)).last(4800), 3000, 48000);

    std::promise<void> freed;
    server.with([until = freed.get_future().share()](config::Application& app) {
      using enum config::Lane;
      for (const config::Lane lane : {read, write, song, build})
        app.background().run({.lane = lane, .work = [until] { until.wait(); }});
    });
    client.send({"/setlist/index", {neighbour}});
    client.send({"/synth/1/note", {57, 100}});
    EXPECT_EQ(read("/status/loading"), "0");
    const Samples heard = server.render(9600);
    freed.set_value();
    EXPECT_NEAR(amplitude_at(View(heard).last(4800), 3000, 48000) / plain, neighbour == 1 ? 2 : 1,
                0.05);
    EXPECT_GT(amplitude_at(View(heard).last(4800), 220, 48000), 0.003);
    client.send({"/panic"});
  }
}

TEST_F(SetListInDaemon, FollowsEditsOfItsFilesAndOutlivesABadOne) {
  server.sandbox.write("data/sackbut/presets/mine.yaml", "synth: {1: {glide: 1}}");
  server.sandbox.write(kFridayFile, "entries: [One, {title: Two, presets: mine}]");
  client.send({"/setlist/load", {"friday"}});
  ASSERT_TRUE(becomes("/setlist/ready", "1"));
  server.sandbox.write("data/sackbut/presets/mine.yaml", "synth: {1: {glide: 2.5}}");
  client.send({"/setlist/next"});
  EXPECT_TRUE(becomes("/synth/1/glide", "2.5"));

  server.sandbox.write(kFridayFile, "entries: [Intro, One, {title: Two, presets: mine}]");
  EXPECT_TRUE(becomes("/setlist/index", "3"));
  std::atomic<bool> reported = false;
  config::Subscription watch;
  server.with([&](config::Application& app) {
    watch = app.failed.add([&](const std::string&, const std::string&) { reported = true; });
  });
  server.sandbox.write(kFridayFile, "entries: [");
  EXPECT_TRUE(eventually([&] { return read("/setlist/titles") != "Intro One Two" || reported; }));
  EXPECT_EQ(read("/setlist/titles"), "Intro One Two");
  server.with([&](config::Application&) { watch.reset(); });
}

TEST_F(SetListInDaemon, AButtonThatSendsOneNumberCanPlayAndLoad) {
  server.sandbox.write("data/sackbut/presets/R&B 1.yaml", "synth: {1: {glide: 2}}");
  client.send({"/preset/load/R%26B%201", {1.0}});
  client.send({"/preset/load/organ", {0.0}});
  EXPECT_EQ(read("/preset/current"), "R&B 1");
  client.send({"/synth/2/note/57", {100.0}});
  replies(client);
  EXPECT_NEAR(strongest_frequency(server.render(9600), 50, 2000, 48000), 220, 1);
  client.send({"/synth/2/note/57", {0.0}});
  EXPECT_TRUE(eventually([&] { return peak(server.render(9600)) == 0; }));
  client.send({"/fx/tremolo/wave/square", {1.0}});
  client.send({"/fx/tremolo/wave/sine", {0.0}});
  EXPECT_EQ(read("/fx/tremolo/wave"), "square");
  client.send({"/preset/delete/R%26B%201", {1.0}});
  EXPECT_THAT(texts_of(replies(client)), ElementsAre(HasSubstr("no such address")));
}

TEST(Password, NoMessageQuotesItAndAMistypedOneIsRefused) {
  const Sandbox sandbox;
  for (const std::string yaml :
       {"password:hunter2", "password hunter2\nlisten: 0.0.0.0", "password = hunter2\n",
        "password: *hunter2", "password: #hunter2", "password: [hunter2]",
        R"(password: "\hunter2")", "name: box\n  password:hunter2",
        "listen: 0.0.0.0\n  password:hunter2", "listen: 0.0.0.0\npasword:hunter2",
        "password:\n  hunter2: x", "set:\n  password: hunter2",
        "password: hunter2\nosc_port: many"}) {
    const Result result = sandbox.sackbut({"check", sandbox.write("config.yaml", yaml)});
    EXPECT_EQ(result.status, 1) << yaml;
    EXPECT_THAT(result.out + result.err,
                AllOf(HasSubstr("config.yaml:"), Not(HasSubstr("hunter"))));
  }
  sandbox.write(
      "config/sackbut/config.yaml",
      "jack_server: none\nosc_port: " + std::to_string(free_port()) + "\npassword:hunter2");
  const Result run = sandbox.sackbut({"run"});
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.err, AllOf(HasSubstr("config.yaml:3: password"), Not(HasSubstr("hunter"))));
  const Result fine = sandbox.sackbut({"check", sandbox.write("box.yaml", "Password: hunter2")});
  EXPECT_EQ(fine.status, 0);
  EXPECT_THAT(fine.out, AllOf(HasSubstr("password (not shown)"), Not(HasSubstr("hunter"))));
}

}  // namespace
}  // namespace sackbut::test

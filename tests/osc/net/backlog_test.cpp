// What is answered, and in which order, while the disk or a build is slow.
#include <gmock/gmock.h>

#include <future>

#include "config/library/preset_section.h"
#include "tests/osc/server_fixture.h"
#include "tests/support/captures.h"

namespace sackbut::test {
namespace {

using config::Lane;
using testing::ElementsAre;
using testing::HasSubstr;

class SlowWork : public testing::Test {
 protected:
  SlowWork() {
    server.work_in_background();
    server.render(64);
  }
  void TearDown() override {
    if (stalled_) resume();
  }

  // Nothing in the lane gets done until `resume`.
  void stall(Lane lane) {
    stalled_.emplace();
    server.with([&](config::Application& app) {
      app.background().run(
          {.lane = lane, .work = [until = stalled_->get_future().share()] { until.wait(); }});
    });
  }
  void resume() { std::exchange(stalled_, std::nullopt)->set_value(); }

  Words ask(osc::Client& who, const Messages& messages) {
    for (const config::Message& message : messages) who.send(message);
    return texts_of(replies(who));
  }

  ServerFixture server;
  osc::Client client = server.connect();
  osc::Client feet = server.connect();

 private:
  std::optional<std::promise<void>> stalled_;
};

TEST_F(SlowWork, ASaveHoldsUpNeitherPingNorAFootswitchNorAnotherPreset) {
  stall(Lane::write);
  EXPECT_THAT(
      ask(client, {{"/master/level", {-3}}, {"/synth/1/glide", {2}}, {"/preset/save", {"mine"}}}),
      ElementsAre());
  EXPECT_THAT(
      ask(client, {{"/preset/load", {"mini-lead"}}, {"/fx/echo/bypass", {1}}, {"/synth/1/glide"}}),
      ElementsAre("/synth/1/glide 0.07"));
  client.send({"/preset/current"});
  client.send({"/preset/load", {"mine"}});
  EXPECT_THAT(ask(feet, {}), ElementsAre());
  resume();
  EXPECT_THAT(ask(client, {{"/synth/1/glide"}}),
              ElementsAre("/preset/current mini-lead", "/synth/1/glide 2"));
}

TEST_F(SlowWork, WhatIsSetDuringALoadActsAtOnceAndOutlastsIt) {
  stall(Lane::read);
  ask(client, {{"/preset/load", {"clarinet"}}});
  EXPECT_THAT(ask(feet, {{"/synth/1/pan", {0.5}}, {"/synth/1/pan"}}),
              ElementsAre("/synth/1/pan 0.5"));
  client.send({"/synth/1/model/reed", {0.25}});
  client.send({"/synth/2/preset", {"mini-lead"}});
  client.send({"/synth/2/glide", {3}});
  EXPECT_TRUE(eventually([&] { return server.value("/synth/2/glide") == 3; }));
  resume();
  EXPECT_THAT(ask(client, {{"/synth/1/instrument"},
                           {"/synth/1/pan"},
                           {"/synth/1/model/reed"},
                           {"/synth/2/voices"},
                           {"/synth/2/glide"}}),
              ElementsAre("/synth/1/instrument clarinet", "/synth/1/pan 0.5",
                          "/synth/1/model/reed 0.25", "/synth/2/voices 1", "/synth/2/glide 3"));
}

TEST_F(SlowWork, ALoopsButtonPassesAPresetButWaitsForItsFile) {
  const auto state_is = [&](const std::string& state) {
    bool is = false;
    server.with([&](config::Application& app) {
      is = config::to_text(app.tree().find("/looper/1/state")->current()) == state;
    });
    return is;
  };
  stall(Lane::read);
  ask(client, {{"/preset/load", {"clarinet"}}, {"/looper/1/record"}});
  EXPECT_TRUE(state_is("recording"));
  resume();
  server.render(9600);
  ask(client, {{"/looper/1/stop"}, {"/looper/1/save", {"riff"}}, {"/looper/list"}});

  stall(Lane::song);
  client.send({"/looper/1/load", {"riff"}});
  client.send({"/looper/1/play"});
  ask(feet, {});
  resume();
  EXPECT_THAT(ask(client, {{"/looper/1/undo_steps"}, {"/looper/1/state"}}),
              ElementsAre("/looper/1/undo_steps 2", "/looper/1/state playing"));
}

TEST_F(SlowWork, EveryPressOfNextCounts) {
  stall(Lane::read);
  Words names;
  server.with([&](config::Application& app) { names = app.presets().library().names(); });
  for (int press = 0; press < 3; ++press) server.set("/preset/next", {});
  resume();
  EXPECT_THAT(ask(client, {{"/preset/current"}}), ElementsAre("/preset/current " + names.at(2)));
}

TEST_F(SlowWork, ALateFaultReachesWhoeverAskedAndSyncWaitsForIt) {
  stall(Lane::read);
  EXPECT_THAT(ask(client, {{"/preset/load", {"nothing"}}}), ElementsAre());
  client.send({"/sync"});
  client.send({"/ping"});
  EXPECT_THAT(ask(feet, {{"/sync"}}), ElementsAre());
  resume();
  EXPECT_THAT(texts_of(receive_until(client, "/pong")),
              ElementsAre(HasSubstr("/error /preset/load no preset is called")));
}

TEST_F(SlowWork, TheOldInstrumentPlaysUntilTheModelIsBuilt) {
  ask(client, {{"/synth/1/note", {69, 100}}});
  server.render(9600);
  const double before = rms(server.render(4800));
  stall(Lane::build);
  EXPECT_THAT(
      ask(client,
          {{"/synth/1/preset", {"clarinet"}}, {"/synth/1/instrument"}, {"/status/loading"}}),
      ElementsAre("/synth/1/instrument clarinet", "/status/loading 1"));
  EXPECT_NEAR(decibels(rms(server.render(4800)) / before), 0, 0.5);
  ask(feet, {{"/synth/1/mute", {1}}});
  EXPECT_EQ(peak(View(server.render(4800)).last(2400)), 0);
  ask(feet, {{"/synth/1/mute", {0}}});
  resume();
  EXPECT_THAT(ask(client, {{"/sync"}, {"/status/loading"}}), ElementsAre("/status/loading 0"));
  server.render(19200);
  const Samples reed = server.render(9600);
  EXPECT_LT(amplitude_at(reed, 880, 48000), amplitude_at(reed, 1320, 48000) / 3) << "odd harmonics";
}

TEST_F(SlowWork, TheOldPedalboardPlaysUntilTheCaptureIsRead) {
  server.sandbox.write("data/sackbut/amps/half.nam", plain_capture(0.5));
  server.sandbox.write("data/sackbut/presets/amp.yaml",
                       "fx: {chain: amp, amp: {model: half, normalize: off}}");
  ask(client, {{"/generator/amplitude", {0.2}},
               {"/fx/chain", {"balance"}},
               {"/fx/balance/position", {0.75}}});
  const auto level = [&] { return peak(View(server.render(9600)).last(2400)); };
  EXPECT_NEAR(level(), 0.05, 0.002);
  stall(Lane::build);
  ask(client, {{"/preset/load", {"amp"}}, {"/fx/chain"}});
  EXPECT_NEAR(level(), 0.05, 0.002);
  ask(feet, {{"/fx/amp/output", {6.0206}}});
  resume();
  ask(client, {{"/sync"}});
  EXPECT_NEAR(level(), 0.2, 0.004);
}

TEST_F(SlowWork, ASongLoadsUnderAPlayerWhoGoesOnChangingTheSound) {
  ask(client, {{"/synth/2/glide", {2}},
               {"/song/tempo", {90}},
               {"/song/save", {"tune"}},
               {"/sync"},
               {"/synth/2/glide", {0}},
               {"/song/tempo", {100}}});
  stall(Lane::song);
  EXPECT_THAT(ask(client, {{"/song/load", {"tune"}}}), ElementsAre());
  EXPECT_THAT(ask(feet, {{"/preset/load", {"mini-lead"}},
                         {"/sync"},
                         {"/fx/echo/bypass", {1}},
                         {"/fx/echo/bypass"}}),
              ElementsAre("/fx/echo/bypass 1"));
  EXPECT_EQ(server.value("/synth/1/voices"), 1);
  client.send({"/song/beats", {3}});
  resume();
  EXPECT_THAT(ask(client, {{"/song/tempo"},
                           {"/song/beats"},
                           {"/synth/2/glide"},
                           {"/synth/1/voices"},
                           {"/fx/echo/bypass"}}),
              ElementsAre("/song/tempo 90", "/song/beats 3", "/synth/2/glide 2",
                          "/synth/1/voices 1", "/fx/echo/bypass 1"));
}

TEST_F(SlowWork, AListShowsAFileThatWasJustAdded) {
  EXPECT_THAT(ask(client, {{"/files/amps"}}), ElementsAre("/files/amps "));
  server.sandbox.write("data/sackbut/amps/half.nam", plain_capture(0.5));
  stall(Lane::read);
  client.send({"/files/amps"});
  ask(feet, {});
  resume();
  EXPECT_THAT(ask(client, {}), ElementsAre("/files/amps half"));
}

}  // namespace
}  // namespace sackbut::test

#include <gmock/gmock.h>

#include "osc/packet.h"
#include "tests/osc/desk.h"

namespace sackbut::test {
namespace {

using namespace testing;

TEST(Udp, SetsReadsAndAnswersATypoWithTheNearestAddress) {
  Desk desk;
  const OscClient client(desk.settings.osc_port);
  client.send("/synth/1/filter/cutoff", {800});
  client.send("/synth/1/filter/cutoff");
  client.send("/synth/1/filter/cutof", {900});
  EXPECT_THAT(texts_of(replies(client)),
              ElementsAre("/synth/1/filter/cutoff 800",
                          "/error /synth/1/filter/cutof no such address; the nearest is "
                          "/synth/1/filter/cutoff"));
  EXPECT_THAT(desk.warnings(), ElementsAre(HasSubstr("no such address")));
}

Result send_command(const Desk& desk, Words words) {
  words.insert(words.begin(), {"send", "--osc-port", std::to_string(desk.settings.osc_port)});
  return desk.sandbox.sackbut(words);
}

TEST(SendCommand, PrintsWhatWasReadOrWhatASetLedTo) {
  const Desk desk({.reply_port = free_port()});
  EXPECT_EQ(send_command(desk, {"/master/level", "-6"}).out, "/master/level -6\n");
  EXPECT_EQ(send_command(desk, {"/master/level"}).out, "/master/level -6\n");
  EXPECT_EQ(send_command(desk, {"/synth/1/voices", "999"}).out, "/synth/1/voices 128\n");
  EXPECT_EQ(send_command(desk, {"/synth/1/pan/norm", "1"}).out, "/synth/1/pan/norm 1\n");
  EXPECT_EQ(send_command(desk, {"/fx/chain", "echo", "delay"}).out, "/fx/chain echo delay\n");
  EXPECT_EQ(send_command(desk, {"/fx/chain", ""}).out, "/fx/chain \"\"\n");
  EXPECT_EQ(send_command(desk, {"/synth/[12]/mute", "on"}).out,
            "/synth/1/mute 1\n/synth/2/mute 1\n");
  EXPECT_EQ(send_command(desk, {"/ping"}).out, "/pong\n");
}

}  // namespace
}  // namespace sackbut::test

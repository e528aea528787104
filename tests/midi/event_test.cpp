#include "midi/event.h"

#include <gtest/gtest.h>

namespace sackbut::midi {
namespace {

std::optional<Event> decoded(std::vector<std::uint8_t> bytes) { return decode(bytes); }

TEST(MidiEvent, VelocityZeroIsANoteOff) {
  EXPECT_EQ(decoded({0x93, 60, 0}), (Event{0, Type::note_off, 3, 60, 0}));
}

TEST(MidiEvent, BendReachesBothEndsAndRestsAtZero) {
  EXPECT_EQ(decoded({0xE0, 0, 0})->value, -1);
  EXPECT_EQ(decoded({0xE0, 0, 64})->value, 0);
  EXPECT_EQ(decoded({0xE0, 127, 127})->value, 1);
}

TEST(MidiEvent, EveryChannelMessageSurvivesARoundTrip) {
  for (int status = 0x85; status < 0xF0; status += 0x10) {
    for (int data = 128; data < 128 * 128; ++data) {
      std::vector<std::uint8_t> bytes{std::uint8_t(status), std::uint8_t(data % 128),
                                      std::uint8_t(data / 128)};
      bytes.resize(1 + data_length(bytes[0]));
      const Message message = encode(decode(bytes).value());
      ASSERT_EQ(std::vector(message.bytes.begin(), message.bytes.begin() + message.size), bytes);
    }
  }
}

TEST(MidiEvent, SystemAndMalformedMessagesGiveNothing) {
  EXPECT_FALSE(decoded({}));
  EXPECT_FALSE(decoded({0xF8}));
  EXPECT_FALSE(decoded({0x90, 60}));
  EXPECT_FALSE(decoded({0x90, 200, 64}));
  EXPECT_FALSE(decoded({60, 64, 0}));
}

TEST(MidiEvent, AVeryQuietNoteOnIsStillANoteOn) {
  EXPECT_EQ(encode({0, Type::note_on, 0, 60, 0.2f}).bytes[2], 1);
}

}  // namespace
}  // namespace sackbut::midi

#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <type_traits>
#include <vector>

namespace sackbut::midi {

constexpr int kChannels = 16;

enum class Type : std::uint8_t {
  note_on,       // number: pitch; value: velocity, above 0
  note_off,      // number: pitch; value: release velocity
  control,       // number: controller; value: 0 to 127
  program,       // number: 0 to 127
  bend,          // value: -1 to 1
  pressure,      // value: 0 to 127
  key_pressure,  // number: pitch; value: 0 to 127
  gesture,       // number: x; value: y; both 0 to 1. It has no MIDI form.
};

// A channel message. Its numbers are floats because OSC and SKINI carry fractions.
struct Event {
  std::uint32_t frame = 0;  // offset into the block that the event comes with
  Type type = Type::note_on;
  std::uint8_t channel = 0;  // 0 to 15
  float number = 0;
  float value = 0;

  bool operator==(const Event&) const = default;
};
static_assert(std::is_trivially_copyable_v<Event>);

namespace cc {
constexpr int kBankSelect = 0;
constexpr int kModWheel = 1;
constexpr int kBreath = 2;
constexpr int kPortamentoTime = 5;
constexpr int kDataEntry = 6;
constexpr int kVolume = 7;
constexpr int kPan = 10;
constexpr int kExpression = 11;
constexpr int kDataEntryFine = 38;
constexpr int kSustain = 64;
constexpr int kPortamento = 65;
constexpr int kSostenuto = 66;
constexpr int kSoftPedal = 67;
constexpr int kLegato = 68;
constexpr int kFirstSound = 71;
constexpr int kLastSound = 78;
constexpr int kPortamentoControl = 84;
constexpr int kReverb = 91;
constexpr int kDataIncrement = 96;
constexpr int kDataDecrement = 97;
constexpr int kNrpnFine = 98;
constexpr int kNrpn = 99;
constexpr int kRpnFine = 100;
constexpr int kRpn = 101;
constexpr int kAllSoundOff = 120;
constexpr int kResetControllers = 121;
constexpr int kAllNotesOff = 123;
constexpr int kMonoMode = 126;
constexpr int kPolyMode = 127;
}  // namespace cc

// The controller that holds the tracker's loudness in a track. It always plays as expression, where
// a model would take controller 2 or 11 for something else.
constexpr int kTrackedLoudness = 10011;

// From the tracker, each of these is its loudness.
constexpr bool is_loudness(int controller) {
  return controller == cc::kBreath || controller == cc::kVolume || controller == cc::kExpression;
}

// One complete message on the wire.
struct Message {
  std::array<std::uint8_t, 3> bytes{};
  std::size_t size = 0;
};

// How many data bytes follow a channel status byte (0x80 to 0xEF).
std::size_t data_length(std::uint8_t status) noexcept;

// The event in one complete message; nothing for a system message or a malformed one.
std::optional<Event> decode(std::span<const std::uint8_t> bytes, std::uint32_t frame = 0) noexcept;

// The nearest message; its size is 0 when MIDI cannot say the event.
Message encode(const Event& event) noexcept;

// Events in time order, in memory that is set aside once so that the audio thread can add to it.
class EventList {
 public:
  explicit EventList(std::size_t capacity) : events_(capacity) {}

  // False when the list is full.
  bool push(const Event& event) noexcept {
    if (size_ == events_.size()) return false;
    events_[size_++] = event;
    return true;
  }
  void clear() noexcept { size_ = 0; }
  std::size_t room() const noexcept { return events_.size() - size_; }
  std::span<const Event> events() const noexcept { return {events_.data(), size_}; }

 private:
  std::vector<Event> events_;
  std::size_t size_ = 0;
};

}  // namespace sackbut::midi

#include "midi/event.h"

#include <algorithm>
#include <cmath>

namespace sackbut::midi {
namespace {

constexpr int kBendCentre = 8192;

std::uint8_t data_byte(float value, long least = 0) {
  return static_cast<std::uint8_t>(std::clamp(std::lround(value), least, 127L));
}

// The wheel has one step fewer upwards than downwards; both ends reach the full range.
float bend_steps(bool upwards) { return upwards ? kBendCentre - 1 : kBendCentre; }

}  // namespace

std::size_t data_length(std::uint8_t status) noexcept {
  const int kind = status & 0xF0;
  return kind == 0xC0 || kind == 0xD0 ? 1 : 2;
}

std::optional<Event> decode(std::span<const std::uint8_t> bytes, std::uint32_t frame) noexcept {
  if (bytes.empty() || bytes[0] < 0x80 || bytes[0] >= 0xF0) return std::nullopt;
  const std::size_t length = data_length(bytes[0]);
  if (bytes.size() <= length || bytes[1] > 127 || bytes[length] > 127) return std::nullopt;

  const auto event = [&](Type type, float number, float value) {
    return Event{frame, type, static_cast<std::uint8_t>(bytes[0] & 0x0F), number, value};
  };
  const float first = bytes[1];
  const float last = bytes[length];
  switch (bytes[0] & 0xF0) {
    case 0x80:
      return event(Type::note_off, first, last);
    case 0x90:
      return event(last > 0 ? Type::note_on : Type::note_off, first, last);
    case 0xA0:
      return event(Type::key_pressure, first, last);
    case 0xB0:
      return event(Type::control, first, last);
    case 0xC0:
      return event(Type::program, first, 0);
    case 0xD0:
      return event(Type::pressure, 0, first);
    default: {
      const float steps = last * 128 + first - kBendCentre;
      return event(Type::bend, 0, steps / bend_steps(steps > 0));
    }
  }
}

Message encode(const Event& event) noexcept {
  const auto message = [&](int kind, std::uint8_t first, std::uint8_t second) {
    const auto status = static_cast<std::uint8_t>(kind | (event.channel & 0x0F));
    return Message{{status, first, second}, 1 + data_length(status)};
  };
  const std::uint8_t number = data_byte(event.number);
  switch (event.type) {
    case Type::note_off:
      return message(0x80, number, data_byte(event.value));
    case Type::note_on:
      return message(0x90, number, data_byte(event.value, 1));
    case Type::key_pressure:
      return message(0xA0, number, data_byte(event.value));
    case Type::control:
      return event.number > 127 ? Message{} : message(0xB0, number, data_byte(event.value));
    case Type::program:
      return message(0xC0, number, 0);
    case Type::pressure:
      return message(0xD0, data_byte(event.value), 0);
    case Type::bend: {
      const float amount = std::clamp(event.value, -1.0f, 1.0f);
      const long steps = kBendCentre + std::lround(amount * bend_steps(amount > 0));
      return message(0xE0, static_cast<std::uint8_t>(steps & 0x7F),
                     static_cast<std::uint8_t>(steps >> 7));
    }
    case Type::gesture:
      break;
  }
  return {};
}

}  // namespace sackbut::midi

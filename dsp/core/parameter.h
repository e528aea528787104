#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <stdexcept>
#include <string_view>

namespace sackbut::dsp {

enum class Kind : std::uint8_t { number, integer, toggle, choice };

enum class Unit : std::uint8_t {
  none,
  amount,  // a proportion, which a preset may write in per cent
  seconds,
  hertz,
  hertz_per_second,
  semitones,
  octaves,
  decibels,
  samples,
};

// How a fader's travel maps to the range.
enum class Taper : std::uint8_t {
  linear,
  logarithmic,  // equal ratios; the range must lie above zero
  cubic,        // fine near the minimum, for times that start at zero
  fader,        // fine near the maximum, for mixer levels in decibels
};

// The one declaration of a parameter. OSC, presets, the page and the reference derive from it.
// Every value is a float: a toggle is 0 or 1, and a choice is its index.
struct Parameter {
  std::string_view name;  // the address below its owner's, such as "filter/cutoff"
  Kind kind = Kind::number;
  float min = 0;
  float max = 1;
  float initial = 0;
  Unit unit = Unit::none;
  Taper taper = Taper::linear;
  std::span<const std::string_view> choices;
  std::string_view help;
  // How many of the last choices lie past the end of a fader's travel. Choices that are added after
  // a release do, so that every position keeps its meaning.
  std::uint8_t past_travel = 0;

  constexpr float travel_end() const { return max - static_cast<float>(past_travel); }
};

constexpr Parameter number(std::string_view name, float min, float max, float initial, Unit unit,
                           Taper taper, std::string_view help) {
  return {name, Kind::number, min, max, initial, unit, taper, {}, help};
}

constexpr Parameter amount(std::string_view name, float initial, std::string_view help) {
  return number(name, 0, 1, initial, Unit::amount, Taper::linear, help);
}

constexpr Parameter integer(std::string_view name, float min, float max, float initial, Unit unit,
                            std::string_view help) {
  return {name, Kind::integer, min, max, initial, unit, Taper::linear, {}, help};
}

constexpr Parameter toggle(std::string_view name, bool initial, std::string_view help) {
  return {name, Kind::toggle, 0, 1, initial ? 1.0f : 0.0f, Unit::none, Taper::linear, {}, help};
}

constexpr Parameter choice(std::string_view name, std::span<const std::string_view> choices,
                           float initial, std::string_view help) {
  const auto last = static_cast<float>(choices.size() - 1);
  return {name, Kind::choice, 0, last, initial, Unit::none, Taper::linear, choices, help};
}

// Where `name` stands in `table`. In a constant expression, a wrong name fails to compile.
constexpr std::size_t index_of(std::span<const Parameter> table, std::string_view name) {
  for (std::size_t index = 0; index < table.size(); ++index) {
    if (table[index].name == name) return index;
  }
  throw std::logic_error("no such parameter");
}

// The current values of a table's parameters, read by names that are looked up at compile time.
template <const auto& Table>
class Values {
 public:
  struct Name {
    consteval Name(const char* name) : index(index_of(Table, name)) {}
    std::size_t index;
  };

  constexpr Values() {
    for (std::size_t index = 0; index < Table.size(); ++index)
      values_[index] = Table[index].initial;
  }

  // For the labels of a switch over an index.
  static consteval std::size_t index(Name name) { return name.index; }

  void set(std::size_t index, float value) noexcept { values_[index] = value; }
  float at(std::size_t index) const noexcept { return values_[index]; }
  float operator[](Name name) const noexcept { return values_[name.index]; }
  bool on(Name name) const noexcept { return values_[name.index] != 0; }

  // An integer, or a choice as its enum.
  template <typename Whole = int>
  Whole as(Name name) const noexcept {
    return static_cast<Whole>(static_cast<int>(values_[name.index]));
  }

 private:
  std::array<float, Table.size()> values_{};
};

}  // namespace sackbut::dsp

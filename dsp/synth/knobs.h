#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "dsp/core/outbox.h"
#include "dsp/synth/patch.h"
#include "dsp/synth/source_state.h"
#include "midi/source.h"

namespace sackbut::dsp {

// Where a parameter stood before controllers moved it, so that a reset can put it back.
struct Turn {
  float before;
  midi::Source by;
};

inline void note_turn(std::optional<Turn>& turn, float before, midi::Source by) noexcept {
  turn = {turn ? turn->before : before, by};
}

// The parameters of a synth's latest instrument, as controllers turn them. Audio thread.
class Knobs {
 public:
  Knobs(std::uint8_t synth, Outbox& outbox) : synth_(synth), outbox_(outbox) {}

  // The patch must live until the next is given.
  void use(const Patch& patch) noexcept;
  // From an address or a preset.
  void set(std::size_t index, float value) noexcept;
  float setting(std::size_t index) const noexcept { return patch_->instrument->setting(index); }

  // The parameter that has this controller.
  std::optional<std::size_t> find(int controller) const noexcept;
  // The same, unless the source has asked for the controller's standard meaning.
  std::optional<std::size_t> find(int controller, const SourceState& state) const noexcept;
  bool chooses(int controller) const noexcept;
  // Whether the mod wheel makes vibrato or tremolo here, or pressure presses.
  bool has_usual_meaning(int controller) const noexcept;

  // `value` is 0 to 127.
  void turn(std::size_t index, float value, midi::Source source) noexcept;
  void turn_to(std::size_t index, float setting, midi::Source source) noexcept;
  // A program change, 0 to 127. False unless the instrument is a SoundFont that follows them.
  bool choose_program(float program, const SourceState& state, midi::Source source) noexcept;
  void put_back(int controller, midi::Source source) noexcept;
  void put_back_all(midi::Source source) noexcept;
  // Has the parameter's address read a player's own value, or with none the sound's again.
  void show(int controller, std::optional<float> setting) noexcept;

 private:
  static constexpr std::size_t kMostKnobs = 64;

  void restore(std::size_t index, midi::Source source) noexcept;
  void report(std::size_t index, float setting, bool performed) noexcept;

  std::uint8_t synth_;
  Outbox& outbox_;
  const Patch* patch_ = nullptr;
  std::optional<std::size_t> wheel_, pressure_;  // asked for at every event
  std::array<std::optional<Turn>, kMostKnobs> turns_;
};

}  // namespace sackbut::dsp

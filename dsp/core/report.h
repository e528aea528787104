#pragma once

#include <cstdint>
#include <type_traits>
#include <variant>

#include "dsp/core/command.h"

// What the audio thread tells the control thread.
namespace sackbut::dsp {

// A controller or gesture has moved a parameter.
struct ParameterChanged {
  Target target;
  std::uint16_t index;
  float value;
  bool performed = false;  // it is one player's own value, and the parameter itself stays
};

struct ProgramChanged {
  std::uint8_t synth;
  int program;
};

// A controller, a program change or a bound note on the MIDI input, on any channel.
struct ControllerSeen {
  midi::Event event;
  bool moved = true;       // false if only time has passed, and the event is an old one
  bool undecided = false;  // it has gone down, for a short press or a long one
  // How often it was pressed, if it is a switch. Above 1 only if reports had to be merged.
  std::uint32_t presses = 0;
  std::uint32_t long_presses = 0;
  midi::EncoderSteps steps{};    // how far it was turned, if it is an endless encoder
  std::uint64_t pressed_at = 0;  // the engine's frame
};

// MIDI clock or JACK's transport has set the tempo.
struct TempoFollowed {
  float tempo;
};

// A note that the tracker has started or ended.
struct NoteTracked {
  midi::Event event;
};

struct TrackerCalibrated {
  float gate;
};

using Report = std::variant<ParameterChanged, ProgramChanged, ControllerSeen, NoteTracked,
                            TrackerCalibrated, TempoFollowed>;
static_assert(std::is_trivially_copyable_v<Report> && sizeof(Report) <= 64);

}  // namespace sackbut::dsp

#pragma once

#include <array>
#include <bitset>
#include <cstdint>
#include <type_traits>
#include <variant>

#include "dsp/core/isa.h"
#include "midi/control.h"
#include "midi/event.h"
#include "midi/keys.h"
#include "midi/song/transport.h"

// What the control thread tells the audio thread.
namespace sackbut::dsp {

struct ChainPlan;
class Handover;
struct LoopInput;
struct LoopPlan;
struct Patch;
struct TrackHandover;

constexpr std::size_t kSynths = 4;

// The synths that each MIDI channel plays.
using Routes = std::array<std::bitset<kSynths>, midi::kChannels>;

// The chains are numbered: each synth's by its index, and then these.
constexpr std::uint8_t kMicChain = kSynths, kInputChain = kSynths + 1, kMasterChain = kSynths + 2;
constexpr std::size_t kStrips = kMasterChain;

enum class Part : std::uint8_t {
  synth,
  instrument,
  source_values,  // a synth's; setting a SourceValue makes the sources give up their own
  generator,
  effect,
  send,
  tracker,
  key,
  inputs,
  tempo,
  looper,
  master
};

// The owner of a table of parameters.
struct Target {
  Part part{};
  std::uint8_t unit = 0;      // which synth, or which type of effect
  std::uint8_t instance = 0;  // which effect of that type, or a patch's serial
  std::uint8_t chain = 0;     // an effect's

  auto operator<=>(const Target&) const = default;
};

struct SetParameter {
  Target target;
  std::uint16_t index;
  float value;
};

struct PlayEvent {
  std::uint8_t synth;
  midi::Event event;
  midi::Source source = midi::Source::direct;
};

// These three give the audio thread the object that they point to.
struct InstallPatch {
  std::uint8_t synth;
  Patch* patch;
};

struct InstallChain {
  std::uint8_t chain;
  ChainPlan* plan;
};

struct InstallFile {
  Target effect;
  Handover* file;
};

enum class KernelFamily : std::uint8_t { oscillator, filter, amplifier, pitch, effect };

struct UseIsa {
  KernelFamily family;
  std::uint8_t effect_type;
  Isa isa;
};

// Ends every note and tail.
struct Panic {};

// Has the tracker listen to the room, and report a gate above it.
struct CalibrateTracker {};

// Ends the notes of a player whose note-offs can no longer arrive.
struct ReleaseSource {
  midi::Source source;
  bool gone = false;  // for good, so its controllers are forgotten too
};

// Keeps a control of the MIDI input from the synths, because it is bound to something else.
struct BindControl {
  midi::Control control;
  bool bound;
  bool timed;  // its long presses differ from its short ones
};

constexpr float kLongPressSeconds = 0.5f;

struct ConfigureControls {
  bool learning;  // the next note or program change is reported, and plays nothing
  float long_press_seconds;
};

// A bound control's value, for its lamp or its motor. A note's is 0 for off.
struct SendFeedback {
  midi::Event event;
  bool first;  // the device may be a new one
};

// `none` only shows that the commands before it have been carried out.
enum class SongMove : std::uint8_t { play, record, stop, halt, locate, none };

struct MoveSong {
  SongMove move;
  double seconds;  // where to locate
};

struct ConfigureSong {
  midi::TransportSettings settings;
};

// Gives the audio thread the track.
struct InstallTrack {
  std::uint8_t number;
  TrackHandover* handover;
};

// These two give it the object too.
struct InstallLoop {
  std::uint8_t loop;
  LoopPlan* plan;
};

struct InstallLoopInput {
  LoopInput* input;
};

// Counts the beats from this frame, unless the song or another machine gives them.
struct AlignBeat {
  std::int64_t frame;
};

using Command =
    std::variant<SetParameter, PlayEvent, InstallPatch, InstallChain, InstallFile, UseIsa, Panic,
                 CalibrateTracker, ReleaseSource, BindControl, ConfigureControls, SendFeedback,
                 MoveSong, ConfigureSong, InstallTrack, InstallLoop, InstallLoopInput, AlignBeat>;

// Frees what a command carries, when it will never reach the audio thread.
void abandon(const Command& command) noexcept;

struct TimedCommand {
  Command command;
  std::uint64_t due = 0;  // the engine's frame; one that has passed means at once
};
static_assert(std::is_trivially_copyable_v<TimedCommand> && sizeof(TimedCommand) <= 64);

}  // namespace sackbut::dsp

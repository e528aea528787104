#pragma once

#include <array>
#include <span>

#include "dsp/core/outbox.h"
#include "dsp/engine/bound_controls.h"
#include "dsp/engine/live_inputs.h"
#include "dsp/engine/master.h"
#include "dsp/engine/recorder.h"
#include "dsp/engine/reverb_send.h"
#include "dsp/engine/timekeeper.h"
#include "dsp/looper/looper.h"
#include "dsp/synth/generator.h"
#include "dsp/synth/synth.h"
#include "dsp/tracker/tracker.h"

namespace sackbut::dsp {

// What one call of Engine::process reads and writes. An input may be null, which is silence, and
// may be the same memory as an output.
struct Cycle {
  std::size_t frames = 0;
  float* out_left = nullptr;
  float* out_right = nullptr;
  const float* in_left = nullptr;
  const float* in_right = nullptr;
  const float* mic = nullptr;
  std::span<const midi::Event> midi_in;    // in time order
  midi::EventList* midi_out = nullptr;     // the tracker's events are added to it
  const Routes* file_routes = nullptr;     // given when `midi_in` is from a file
  midi::EventList* signals_out = nullptr;  // MIDI clock and feedback are added to it
  const HostTransport* host = nullptr;     // needed while the engine `follows_host`
};

// All the sound. JACK and the file commands drive it alike, and its output does not depend on how
// the frames are split into cycles.
class Engine {
 public:
  static constexpr std::size_t kCommands = 4096;

  explicit Engine(double sample_rate);
  ~Engine();

  double sample_rate() const noexcept { return sample_rate_; }

  // Control thread. The commands are all taken, and then apply in one cycle unless they are due at
  // different times, or are all refused.
  bool send(std::span<const TimedCommand> commands) noexcept { return commands_.push(commands); }
  Outbox& outbox() noexcept { return outbox_; }

  // Audio thread, as is the rest. With 0 frames it only carries out the commands that are due.
  void process(const Cycle& cycle) noexcept;
  // The same sound, at less cost while nothing happens. Use one or the other throughout.
  void process_or_rest(const Cycle& cycle) noexcept;
  bool resting() const noexcept { return owed_frames_ > 0; }

  // Whether more sound may come with no further input.
  bool sounding() const noexcept;
  bool follows_host() const noexcept { return timekeeper_.follows_host(); }

 private:
  // The cycle, and how far the engine has come in it.
  struct Place {
    const Cycle& cycle;
    std::size_t done = 0;
    std::size_t commands = 0;             // that were waiting when the cycle began
    std::span<const midi::Event> events;  // still to come
  };

  std::size_t apply_due_commands(Place& place) noexcept;
  void apply(const SetParameter& command, const Place& place) noexcept;
  void apply(const PlayEvent& command, const Place& place) noexcept;
  void apply(const InstallPatch& command, const Place& place) noexcept;
  void apply(const InstallChain& command, const Place& place) noexcept;
  void apply(const InstallFile& command, const Place& place) noexcept;
  void apply(const UseIsa& command, const Place& place) noexcept;
  void apply(const Panic& command, const Place& place) noexcept;
  void apply(const CalibrateTracker& command, const Place& place) noexcept;
  void apply(const ReleaseSource& command, const Place& place) noexcept;
  void apply(const BindControl& command, const Place& /*place*/) noexcept {
    controls_.apply(command);
  }
  void apply(const ConfigureControls& command, const Place& /*place*/) noexcept {
    controls_.apply(command);
  }
  void apply(const SendFeedback& command, const Place& place) noexcept;
  void apply(const MoveSong& command, const Place& /*place*/) noexcept { recorder_.apply(command); }
  void apply(const ConfigureSong& command, const Place& place) noexcept;
  void apply(const InstallTrack& command, const Place& /*place*/) noexcept {
    recorder_.apply(command);
  }
  void apply(const InstallLoop& command, const Place& /*place*/) noexcept {
    looper_.apply(command);
  }
  void apply(const InstallLoopInput& command, const Place& /*place*/) noexcept {
    looper_.apply(command);
  }
  void apply(const AlignBeat& command, const Place& /*place*/) noexcept {
    timekeeper_.apply(command, frame_);
  }

  void render(Place& place, std::size_t frames) noexcept;
  void track(const Place& place, std::size_t frames) noexcept;
  void render_synths(Place& place, StereoBlock block) noexcept;
  void play_input(const midi::Event& event, std::uint64_t frame, const Cycle& cycle) noexcept;
  void play_channel(const midi::Event& event, const Cycle& cycle) noexcept;
  void play_tracked(const midi::Event& event, int synth, const Cycle& cycle) noexcept;
  void finish_block() noexcept;
  void make_up_for_rest(midi::EventList* midi_out) noexcept;
  bool stays_silent() const noexcept;
  void publish(std::size_t frames) noexcept;
  Chain& edit_chain(std::uint8_t chain) noexcept;
  ProcessContext context_at(std::size_t offset) const noexcept;

  double sample_rate_;
  std::uint64_t frame_ = 0, still_frames_ = 0, applied_commands_ = 0;
  std::size_t owed_frames_ = 0;  // that a rest has put off
  Queue<TimedCommand> commands_{kCommands};
  Outbox outbox_;
  std::array<Synth, kSynths> synths_;
  std::array<Strip, kStrips> strips_;
  LiveInputs inputs_;
  Generator generator_;
  ReverbSend send_;
  Chain chain_;
  Looper looper_;
  Master master_;
  Tracker tracker_;
  Recorder recorder_;
  midi::EventList tracked_{256};
  VoiceIsas isas_;
  BoundControls controls_;
  ProcessContext context_;
  Timekeeper timekeeper_;
  struct Peaks {
    float left = 0, right = 0, mic = 0, input = 0;
    std::array<float, kSynths> synths{};
  } peaks_;
  alignas(32) std::array<float, kMaxBlock> left_{}, right_{};
};

}  // namespace sackbut::dsp

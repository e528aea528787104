#pragma once

#include <cstdint>
#include <optional>

#include "dsp/core/process_context.h"
#include "dsp/core/tempo.h"
#include "dsp/engine/recorder.h"
#include "midi/clock_follower.h"
#include "midi/clock_sender.h"

namespace sackbut::dsp {

// Keeps the tempo and the beat of the engine's context, follows MIDI clock or JACK's transport, and
// sends MIDI clock. It runs on the audio thread, and every `frame` is the engine's present one.
class Timekeeper {
 public:
  Timekeeper(ProcessContext& context, Recorder& recorder, Outbox& outbox, double sample_rate);

  // One of kTempoParameters.
  void set(std::size_t index, float value, std::uint64_t frame) noexcept;
  void apply(ConfigureSong command, std::uint64_t frame) noexcept;
  void apply(AlignBeat command, std::uint64_t frame) noexcept;

  // One that `is_clock`. It moves the recorder at once, and the context at the end of the block.
  void receive(const midi::Event& event, std::uint64_t frame) noexcept;
  // At the start of a cycle.
  void follow(const HostTransport& host, std::uint64_t frame) noexcept;
  // Every kMaxBlock frames.
  void finish_block(std::uint64_t frame) noexcept;
  // After the recorder has run for these frames, the first of which is at `offset` in the cycle.
  void send_clock(std::uint64_t frame, std::size_t frames, std::uint32_t offset,
                  midi::EventList* out) noexcept {
    if (sender_.active() && out != nullptr) run_sender(frame, frames, offset, *out);
  }

  // The frame at which beat 0 would be at the present tempo.
  double first_beat() const noexcept {
    return static_cast<double>(context_.origin_frame) -
           context_.origin_beat * 60 * context_.sample_rate / context_.tempo;
  }
  bool follows_host() const noexcept { return source_ == TempoSource::jack; }
  bool is_news(const HostTransport& host) const noexcept { return host_ != host; }
  // Whether it has anything to do unasked.
  bool busy() const noexcept { return sender_.active() || start_by_.has_value(); }

 private:
  void use_source(TempoSource source) noexcept;
  std::optional<float> leaders_tempo(std::uint64_t frame) const noexcept;
  void take_leaders_tempo(std::uint64_t frame) noexcept;
  void set_tempo(double tempo, std::uint64_t frame) noexcept;
  double beat_at(std::uint64_t frame) const noexcept;
  void set_beat(double beat, std::uint64_t frame) noexcept;
  void tick(std::uint64_t frame) noexcept;
  double song_beat() const noexcept;
  void start_with_clock(std::uint64_t frame) noexcept;
  void start(double seconds, double beat, std::uint64_t frame) noexcept;
  void stop() noexcept;
  void run_sender(std::uint64_t frame, std::size_t frames, std::uint32_t offset,
                  midi::EventList& out) noexcept;

  ProcessContext& context_;
  Recorder& recorder_;
  Outbox& outbox_;
  TempoSource source_ = TempoSource::internal;
  bool sends_clock_ = false;
  bool leader_rolls_ = false;  // the leader is the MIDI clock or the transport that is followed

  midi::ClockFollower follower_;
  std::int64_t last_tick_ = 0;             // counts on while the leader's song stands still
  std::int64_t song_tick_ = 0;             // the next in the leader's song
  bool relocated_ = false;                 // the leader has named a position since it last started
  std::optional<std::uint64_t> start_by_;  // a start waits for the next tick, until this frame

  std::optional<HostTransport> host_;
  std::uint64_t host_seen_at_ = 0;

  midi::ClockSender sender_;
  std::optional<std::uint32_t> sent_jumps_;  // the recorder's, while it rolls by itself
};

}  // namespace sackbut::dsp

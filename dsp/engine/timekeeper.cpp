#include "dsp/engine/timekeeper.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "midi/clock.h"

namespace sackbut::dsp {
namespace {

constexpr double kLongestStartSeconds = 0.15;  // more than a tick at the slowest tempo

}  // namespace

Timekeeper::Timekeeper(ProcessContext& context, Recorder& recorder, Outbox& outbox,
                       double sample_rate)
    : context_(context),
      recorder_(recorder),
      outbox_(outbox),
      follower_(sample_rate),
      sender_(sample_rate) {}

void Timekeeper::set(std::size_t index, float value, std::uint64_t frame) noexcept {
  if (index == Values<kTempoParameters>::index("source"))
    return use_source(static_cast<TempoSource>(static_cast<int>(value)));
  if (std::exchange(sends_clock_, value != 0) == sends_clock_) return;
  sent_jumps_.reset();
  if (!sends_clock_) return sender_.switch_off();
  sender_.switch_on(beat_at(frame), context_.tempo, frame);
  if (leader_rolls_) sender_.start(beat_at(frame), frame);
}

// A song that is playing plays on.
void Timekeeper::use_source(TempoSource source) noexcept {
  if (std::exchange(source_, source) == source) return;
  if (std::exchange(leader_rolls_, false)) sender_.stop();
  follower_ = midi::ClockFollower(context_.sample_rate);
  start_by_.reset();
  host_.reset();
}

void Timekeeper::apply(ConfigureSong command, std::uint64_t frame) noexcept {
  if (const auto tempo = leaders_tempo(frame)) {
    // The address goes back to the leader's tempo.
    if (command.settings.tempo != *tempo) outbox_.report(TempoFollowed{*tempo});
    command.settings.tempo = *tempo;
  }
  set_tempo(command.settings.tempo, frame);
  recorder_.apply(command);
}

void Timekeeper::apply(AlignBeat command, std::uint64_t frame) noexcept {
  if (source_ != TempoSource::internal || recorder_.position()) return;
  const auto since = static_cast<double>(static_cast<std::int64_t>(frame) - command.frame);
  set_beat(since * context_.tempo / (60 * context_.sample_rate), frame);
}

std::optional<float> Timekeeper::leaders_tempo(std::uint64_t frame) const noexcept {
  if (!host_ || !(host_->tempo > 0)) return follower_.tempo(frame);
  return std::clamp(static_cast<float>(host_->tempo), midi::kSlowestTempo, midi::kFastestTempo);
}

void Timekeeper::take_leaders_tempo(std::uint64_t frame) noexcept {
  const auto tempo = leaders_tempo(frame);
  outbox_.readings.tempo_locked.store(tempo.has_value(), std::memory_order_relaxed);
  if (!tempo || *tempo == context_.tempo) return;
  set_tempo(*tempo, frame);
  outbox_.report(TempoFollowed{*tempo});
}

// On its own, the recorder counts its bars from the song's start at the new tempo. Machines that
// play along cannot jump there, so with them the beat goes on from where it is.
void Timekeeper::set_tempo(double tempo, std::uint64_t frame) noexcept {
  if (tempo == context_.tempo) return;
  set_beat(beat_at(frame), frame);
  context_.tempo = tempo;
  sender_.set_tempo(tempo, frame);
  const double song_beat = recorder_.beat();
  recorder_.set_tempo(tempo);
  if (sends_clock_ || source_ != TempoSource::internal) recorder_.set_beat(song_beat);
}

double Timekeeper::beat_at(std::uint64_t frame) const noexcept {
  return context_.after(frame - context_.frame).beat;
}

void Timekeeper::set_beat(double beat, std::uint64_t frame) noexcept {
  context_.beat = context_.origin_beat = beat;
  context_.frame = context_.origin_frame = frame;
}

void Timekeeper::receive(const midi::Event& event, std::uint64_t frame) noexcept {
  if (source_ != TempoSource::midi) return;
  const auto message = static_cast<int>(event.number);
  if (message == midi::cc::kClock) return tick(frame);
  if (message == midi::cc::kStop) return stop();
  if (message == midi::cc::kContinue && leader_rolls_) return;
  if (message != midi::cc::kContinue) {
    song_tick_ = std::llround(event.value) * midi::kTicksPerSixteenth;
    relocated_ = true;
  }
  if (message == midi::cc::kSongPosition && !leader_rolls_)
    return recorder_.locate(song_beat() * 60 / context_.tempo);
  start_by_ = frame + static_cast<std::uint64_t>(kLongestStartSeconds * context_.sample_rate);
}

void Timekeeper::tick(std::uint64_t frame) noexcept {
  if (start_by_) start_with_clock(frame);
  if (leader_rolls_) {
    last_tick_ = song_tick_++;
  } else {
    last_tick_ = follower_.running(frame) ? last_tick_ + 1
                                          : std::llround(beat_at(frame) * midi::kTicksPerBeat);
  }
  follower_.tick(frame);
}

double Timekeeper::song_beat() const noexcept {
  return static_cast<double>(song_tick_) / midi::kTicksPerBeat;
}

void Timekeeper::start_with_clock(std::uint64_t frame) noexcept {
  start_by_.reset();
  const bool relocated = std::exchange(relocated_, false);
  start(relocated ? song_beat() * 60 / context_.tempo : recorder_.seconds(), song_beat(), frame);
}

void Timekeeper::start(double seconds, double beat, std::uint64_t frame) noexcept {
  leader_rolls_ = true;
  sent_jumps_.reset();
  recorder_.play_from(seconds);
  recorder_.set_beat(beat);
  sender_.start(beat, frame);
}

void Timekeeper::stop() noexcept {
  leader_rolls_ = false;
  start_by_.reset();
  recorder_.halt();
  sender_.stop();
}

// The transport runs on our own sample clock, so its beat is needed only where it starts or jumps.
// In between, some clients round theirs so coarsely that it drifts.
void Timekeeper::follow(const HostTransport& host, std::uint64_t frame) noexcept {
  if (!follows_host()) return;
  const std::uint64_t passed = frame - std::exchange(host_seen_at_, frame);
  const bool jumped = host_ && host.frame != host_->frame + (host_->rolling ? passed : 0);
  host_ = host;
  take_leaders_tempo(frame);
  const double seconds = static_cast<double>(host.frame) / context_.sample_rate;
  if (host.rolling && (jumped || !leader_rolls_)) {
    set_beat(host.tempo > 0 ? host.beat : seconds * context_.tempo / 60, frame);
    start(seconds, context_.beat, frame);
  } else if (!host.rolling && (jumped || leader_rolls_)) {
    if (leader_rolls_) stop();
    recorder_.locate(seconds);
  }
}

void Timekeeper::finish_block(std::uint64_t frame) noexcept {
  take_leaders_tempo(frame);
  if (start_by_ && frame >= *start_by_) {
    start_with_clock(frame);
    set_beat(song_beat(), frame);
  } else if (recorder_.position() && !leader_rolls_) {
    set_beat(recorder_.beat(), frame);
  } else if (follower_.running(frame)) {
    const double since =
        (static_cast<double>(frame) - follower_.last_tick()) / context_.sample_rate;
    set_beat(static_cast<double>(last_tick_) / midi::kTicksPerBeat + since * context_.tempo / 60,
             frame);
    sender_.follow(context_.beat, frame);
  }
  if (!leader_rolls_) return;
  // The metronome is put right between its clicks, where none can be lost or doubled.
  const double beat = beat_at(frame);
  if (std::abs(beat - std::round(beat)) > 0.25) recorder_.set_beat(beat);
}

void Timekeeper::run_sender(std::uint64_t frame, std::size_t frames, std::uint32_t offset,
                            midi::EventList& out) noexcept {
  if (!leader_rolls_) {
    const auto jumps = recorder_.position() ? std::optional(recorder_.jumps()) : std::nullopt;
    if (std::exchange(sent_jumps_, jumps) != jumps)
      jumps ? sender_.start(recorder_.beat(frames), frame) : sender_.stop();
  }
  sender_.run(frame, frames, offset, out);
}

}  // namespace sackbut::dsp

#include "dsp/engine/engine.h"

#include <algorithm>
#include <utility>

#include "dsp/core/denormals.h"
#include "dsp/engine/synth_strip.h"
#include "midi/clock.h"

namespace sackbut::dsp {
namespace {

constexpr double kMeterFallSeconds = 0.3;
constexpr float kMeterFloor = 1e-5f;  // below it a meter reads 0, so that its feedback stops

const float* advanced(const float* samples, std::size_t frames) {
  return samples != nullptr ? samples + frames : nullptr;
}

// Unlike std::visit, it has no path that throws.
template <typename... Kinds>
void visit_command(const std::variant<Kinds...>& command, const auto& visit) noexcept {
  const auto visit_if_there = [&](const auto* kind) {
    if (kind != nullptr) visit(*kind);
  };
  (visit_if_there(std::get_if<Kinds>(&command)), ...);
}

template <std::size_t... Index>
std::array<Strip, kStrips> make_strips(double rate, ReleaseQueue& releases,
                                       std::index_sequence<Index...> /*each*/) {
  return {((void)Index, Strip(rate, releases))...};
}

}  // namespace

Engine::Engine(double sample_rate)
    : sample_rate_(sample_rate),
      synths_{Synth(0, sample_rate, outbox_), Synth(1, sample_rate, outbox_),
              Synth(2, sample_rate, outbox_), Synth(3, sample_rate, outbox_)},
      strips_(make_strips(sample_rate, outbox_.releases, std::make_index_sequence<kStrips>())),
      inputs_(sample_rate, strips_[kMicChain], strips_[kInputChain]),
      generator_(sample_rate),
      send_(sample_rate),
      chain_(sample_rate, outbox_.releases),
      looper_(sample_rate, outbox_.releases),
      master_(sample_rate),
      tracker_(sample_rate),
      recorder_(sample_rate, synths_, outbox_),
      controls_(sample_rate, outbox_),
      context_{sample_rate},
      timekeeper_(context_, recorder_, outbox_, sample_rate) {}

Engine::~Engine() {
  for (; commands_.waiting() > 0; commands_.pop()) abandon(commands_.front().command);
}

void Engine::process(const Cycle& cycle) noexcept {
  const FlushDenormals flush;
  Place place{cycle, 0, commands_.waiting(), cycle.midi_in};
  if (cycle.host != nullptr) timekeeper_.follow(*cycle.host, frame_);
  do {
    const std::size_t until_command = apply_due_commands(place);
    const std::size_t until_grid = kMaxBlock - frame_ % kMaxBlock;
    const std::size_t frames = std::min({cycle.frames - place.done, until_command, until_grid});
    if (frames > 0) render(place, frames);
    if (frames == until_grid) finish_block();
  } while (place.done < cycle.frames);
  for (const midi::Event& late : place.events) play_input(late, frame_, cycle);
  controls_.advance_to(frame_);
  publish(cycle.frames);
}

// Returns the frames until the next command.
std::size_t Engine::apply_due_commands(Place& place) noexcept {
  for (; place.commands > 0; --place.commands, commands_.pop()) {
    const TimedCommand& timed = commands_.front();
    if (timed.due > frame_) return std::min<std::uint64_t>(timed.due - frame_, kMaxBlock);
    visit_command(timed.command, [&](const auto& command) { apply(command, place); });
    ++applied_commands_;
  }
  return kMaxBlock;
}

void Engine::render(Place& place, std::size_t frames) noexcept {
  const Cycle& cycle = place.cycle;
  track(place, frames);

  const StereoBlock block{left_.data(), right_.data(), frames};
  std::fill_n(block.left, frames, 0.0f);
  std::fill_n(block.right, frames, 0.0f);
  const ProcessContext context = context_at(0);
  const MixBus bus{block, send_, 0, context};
  peaks_.input =
      std::max(peaks_.input, inputs_.mix_input(advanced(cycle.in_left, place.done),
                                               advanced(cycle.in_right, place.done), bus));
  looper_.listen(Looper::Tap::after_input, block, frame_);
  peaks_.mic =
      std::max(peaks_.mic, std::min(1.0f, inputs_.mix_mic(advanced(cycle.mic, place.done), bus)));
  looper_.listen(Looper::Tap::after_mic, block, frame_);
  render_synths(place, block);
  looper_.listen(Looper::Tap::after_synths, block, frame_);
  send_.return_to(block, context);
  generator_.add_to(block);
  chain_.process(block, context);
  looper_.process(block, frame_, recorder_.position().has_value());
  recorder_.add_clicks_to(block);
  const auto [left_peak, right_peak] = master_.finish(block);
  peaks_.left = std::max(peaks_.left, left_peak);
  peaks_.right = std::max(peaks_.right, right_peak);
  std::copy_n(block.left, frames, cycle.out_left + place.done);
  std::copy_n(block.right, frames, cycle.out_right + place.done);
  place.done += frames;
  frame_ += frames;
}

void Engine::track(const Place& place, std::size_t frames) noexcept {
  const Cycle& cycle = place.cycle;
  const auto first = static_cast<std::uint32_t>(place.done);
  tracked_.clear();
  // A file command gives the tracker its file as `mic`, whatever the source is.
  if (tracker_.listens_to_input() && (cycle.in_left != nullptr || cycle.in_right != nullptr)) {
    const std::span mono(left_.data(), frames);
    mix_to_mono(advanced(cycle.in_left, first), advanced(cycle.in_right, first), mono);
    tracker_.process(mono, first, tracked_);
  } else if (cycle.mic != nullptr) {
    tracker_.process({cycle.mic + first, frames}, first, tracked_);
  }
}

ProcessContext Engine::context_at(std::size_t offset) const noexcept {
  return context_.after(frame_ + offset - context_.frame);
}

// What is decided only here, every kMaxBlock frames, is the same at any period.
void Engine::finish_block() noexcept {
  for (Strip& strip : strips_) strip.rest_if_silent();
  send_.rest_if_silent();
  const TrackerReading tuner = tracker_.reading();
  context_.tracked_pitch = tuner.note + tuner.cents / 100;
  timekeeper_.finish_block(frame_);
}

void Engine::render_synths(Place& place, StereoBlock block) noexcept {
  auto tracked = tracked_.events();
  const std::size_t end = place.done + block.frames;
  const auto next_in = [end](std::span<const midi::Event> events) {
    return events.empty() ? end : std::min<std::size_t>(events.front().frame, end);
  };
  for (std::size_t now = place.done; now < end;) {
    const std::size_t offset = now - place.done;
    for (; next_in(place.events) <= now; place.events = place.events.subspan(1)) {
      play_input(place.events.front(), frame_ + offset, place.cycle);
    }
    for (; next_in(tracked) <= now; tracked = tracked.subspan(1)) {
      play_tracked(tracked.front(), tracker_.synth(), place.cycle);
    }
    const std::size_t count =
        recorder_.run(offset, std::min(next_in(place.events), next_in(tracked)) - now);
    timekeeper_.send_clock(frame_ + offset, count, static_cast<std::uint32_t>(now),
                           place.cycle.signals_out);
    const ProcessContext context = context_at(offset);
    for (std::size_t index = 0; index < kSynths && count > 0; ++index)
      mix_synth(synths_[index], strips_[index],
                {block.part(offset, count), send_, offset, context});
    now += count;
  }
}

void Engine::play_input(const midi::Event& event, std::uint64_t frame,
                        const Cycle& cycle) noexcept {
  if (is_clock(event)) return timekeeper_.receive(event, frame);
  if (controls_.take(event, frame)) return;
  if (event.type == midi::Type::note_on) looper_.hear_note(SoundPath::midi, frame);
  if (!is_for_every_channel(event)) return play_channel(event, cycle);
  midi::Event copy = event;
  for (copy.channel = 0; copy.channel < midi::kChannels; ++copy.channel) play_channel(copy, cycle);
}

void Engine::play_channel(const midi::Event& event, const Cycle& cycle) noexcept {
  const Routes* file = cycle.file_routes;
  const auto source = nth(file != nullptr ? midi::Source::song : midi::Source::port, event.channel);
  for (std::size_t index = 0; index < kSynths; ++index) {
    Synth& synth = synths_[index];
    if (file != nullptr ? !(*file)[event.channel][index] : !synth.listens_to(event.channel))
      continue;
    if (!synth.in_zone(event)) continue;
    if (is_controller(event, midi::cc::kSystemReset)) synth.release_source(source);
    recorder_.hear(index, event, source);
    synth.play(event, source);
  }
}

void Engine::play_tracked(const midi::Event& event, int synth, const Cycle& cycle) noexcept {
  if (cycle.midi_out != nullptr) cycle.midi_out->push(event);
  if (synth > 0 && synths_[synth - 1].in_zone(event)) {
    recorder_.hear(synth - 1, event, midi::Source::tracker, tracker_.lag());
    synths_[synth - 1].play(event, midi::Source::tracker);
    if (event.type == midi::Type::note_on) looper_.hear_note(SoundPath::audio, frame_);
  }
  if (event.type == midi::Type::note_on || event.type == midi::Type::note_off) {
    outbox_.report(NoteTracked{event});
  }
}

void Engine::publish(std::size_t frames) noexcept {
  constexpr auto kRelaxed = std::memory_order_relaxed;
  Readings& readings = outbox_.readings;
  std::size_t voices = 0;
  for (const Synth& synth : synths_) voices += synth.sounding();
  readings.voices.store(static_cast<int>(voices), kRelaxed);

  const auto fall_frames = static_cast<float>(kMeterFallSeconds * sample_rate_);
  const float fall = fall_frames / (fall_frames + static_cast<float>(frames));
  const auto show = [fall](float& peak, std::atomic<float>& meter) {
    meter.store(peak, kRelaxed);
    peak = peak > kMeterFloor ? peak * fall : 0;
  };
  show(peaks_.left, readings.out_left);
  show(peaks_.right, readings.out_right);
  show(peaks_.mic, readings.mic);
  show(peaks_.input = std::min(peaks_.input, 1.0f), readings.input);
  for (std::size_t index = 0; index < kSynths; ++index) {
    float& peak = peaks_.synths[index];
    show(peak = std::max(peak, strips_[index].take_peak()), readings.synths[index]);
  }

  const TrackerReading tuner = tracker_.reading();
  readings.hertz.store(tuner.hertz, kRelaxed);
  readings.note.store(tuner.note, kRelaxed);
  readings.cents.store(tuner.cents, kRelaxed);
  readings.confidence.store(tuner.confidence, kRelaxed);
  readings.tracker_level.store(tracker_.level(), kRelaxed);
  readings.tuning.store(tracker_.tuning(), kRelaxed);
  if (const auto gate = tracker_.take_calibrated_gate()) outbox_.report(TrackerCalibrated{*gate});
  recorder_.publish();
  readings.first_beat.store(timekeeper_.first_beat(), kRelaxed);
  outbox_.reports.flush();
  readings.frame.store(frame_, kRelaxed);
}

bool Engine::sounding() const noexcept {
  return !std::ranges::all_of(synths_, &Synth::idle) || send_.ringing() || chain_.ringing() ||
         std::ranges::any_of(strips_, &Strip::ringing);
}

}  // namespace sackbut::dsp

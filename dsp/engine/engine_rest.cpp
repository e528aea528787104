// On an idle machine each cycle finds the caches cold, and running the engine on silence then costs
// many times what it does warm. The output does not depend on the period, so silent cycles can be
// put off and made up in one go.
#include <algorithm>

#include "dsp/core/denormals.h"
#include "dsp/engine/engine.h"

namespace sackbut::dsp {
namespace {

constexpr double kStillSeconds = 1;         // before a rest may begin
constexpr std::size_t kLongestRest = 4096;  // frames, which the cycle that ends it has to make up

bool holds_only_zeros(const float* samples, std::size_t frames) noexcept {
  return samples == nullptr ||
         std::all_of(samples, samples + frames, [](float sample) { return sample == 0; });
}

}  // namespace

void Engine::process_or_rest(const Cycle& cycle) noexcept {
  const bool nothing_comes = commands_.waiting() == 0 && cycle.midi_in.empty() &&
                             (cycle.host == nullptr || !timekeeper_.is_news(*cycle.host)) &&
                             holds_only_zeros(cycle.mic, cycle.frames) &&
                             holds_only_zeros(cycle.in_left, cycle.frames) &&
                             holds_only_zeros(cycle.in_right, cycle.frames);
  const bool settled = static_cast<double>(still_frames_) >= kStillSeconds * sample_rate_;
  if (nothing_comes && settled && owed_frames_ + cycle.frames <= kLongestRest) {
    std::fill_n(cycle.out_left, cycle.frames, 0.0f);
    std::fill_n(cycle.out_right, cycle.frames, 0.0f);
    owed_frames_ += cycle.frames;
    outbox_.readings.frame.store(frame_ + owed_frames_, std::memory_order_relaxed);
    return;
  }
  make_up_for_rest(cycle.midi_out);
  // A command may have come since we looked.
  const std::uint64_t applied = applied_commands_;
  process(cycle);
  const bool still = nothing_comes && applied == applied_commands_ && stays_silent();
  still_frames_ = still ? still_frames_ + cycle.frames : 0;
}

void Engine::make_up_for_rest(midi::EventList* midi_out) noexcept {
  if (owed_frames_ == 0) return;
  const FlushDenormals flush;
  alignas(32) const std::array<float, kMaxBlock> silence{};
  alignas(32) std::array<float, kMaxBlock> unheard;
  const Cycle cycle{
      kMaxBlock, unheard.data(), unheard.data(), silence.data(), silence.data(), silence.data(),
      {},        midi_out};
  while (owed_frames_ > 0) {
    const std::size_t until_grid = kMaxBlock - frame_ % kMaxBlock;
    const std::size_t frames = std::min(owed_frames_, until_grid);
    Place place{cycle};
    render(place, frames);
    if (frames == until_grid) finish_block();
    owed_frames_ -= frames;
  }
}

// Whatever can make a sound or send MIDI unasked has to be named here.
bool Engine::stays_silent() const noexcept {
  // An effect works on silence too, and making up an amp's share would overrun the cycle.
  if (!chain_.empty() || std::ranges::any_of(strips_, &Strip::awake)) return false;
  const auto is_zero = [](float peak) { return peak == 0; };
  return std::ranges::all_of(std::array{peaks_.left, peaks_.right, peaks_.mic, peaks_.input},
                             is_zero) &&
         std::ranges::all_of(peaks_.synths, is_zero) && !sounding() && !recorder_.position() &&
         !timekeeper_.busy() && !controls_.timing_a_press() && !looper_.playing();
}

}  // namespace sackbut::dsp

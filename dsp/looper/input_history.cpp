#include "dsp/looper/input_history.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace sackbut::dsp {

InputHistory::Ring::Ring(Frames least_frames)
    : mask(std::bit_ceil(static_cast<std::size_t>(least_frames)) - 1),
      left(mask + 1),
      right(mask + 1) {}

InputHistory::InputHistory(double sample_rate)
    : sample_rate_(sample_rate),
      fade_(sample_rate),
      arrived_(whole_frames(kLongestRoundTripSeconds + 0.1, sample_rate)),
      aligned_(whole_frames(kSeconds, sample_rate)),
      end_(-whole_frames(kSeconds, sample_rate)) {}

void InputHistory::set_latency(RoundTrip trip, bool live_only) {
  const Frames most = whole_frames(kLongestRoundTripSeconds, sample_rate_);
  trip_ = {std::min(trip.audio, most), std::min(trip.midi, most)};
  live_only_ = live_only;
}

// The pedalboard has mixed the live inputs with the synths, so one latency has to serve for both.
// It is that of whichever last played on its own, and stays while both play.
Frames InputHistory::latency_for(const LoopInputBlock& block) {
  constexpr float kQuiet = 1e-3f;
  constexpr double kFallSeconds = 0.1;
  const auto fall = static_cast<float>(std::exp(kMaxBlock / (-kFallSeconds * sample_rate_)));
  const auto follow = [fall](float& level, float peak) {
    level = std::max(level > kQuiet / 100 ? level * fall : 0, peak);
  };
  follow(live_level_, block.live_peak);
  follow(dry_level_, block.dry_peak);
  if (dry_level_ > kQuiet && dry_level_ > 5 * live_level_) synths_lead_ = true;
  if (dry_level_ > kQuiet && live_level_ > 0.95f * dry_level_) synths_lead_ = false;
  if (live_only_ || !synths_lead_ || block.synths == SoundPath::audio) return trip_.audio;
  return block.synths == SoundPath::midi ? trip_.midi : 0;
}

void InputHistory::add(const LoopInputBlock& block) {
  const Frames wanted = latency_for(block);
  if (!started_ || block.frame != received_) {
    faded_in_by_ = std::exchange(started_, true) ? block.frame + fade_.frames() : 0;
    latency_ = old_latency_ = wanted;
    begin_ = end_ = changed_by_ = block.frame - wanted;
  }
  // Blocks lie on the grid, so none crosses the end of the ring.
  std::ranges::copy(block.left, &arrived_.left[arrived_.index(block.frame)]);
  std::ranges::copy(block.right, &arrived_.right[arrived_.index(block.frame)]);
  received_ = block.frame + static_cast<Frames>(kMaxBlock);
  if (wanted != latency_ && end_ >= changed_by_) {
    old_latency_ = std::exchange(latency_, wanted);
    changed_by_ = end_ + fade_.frames();
  }
  // It stays far enough behind for a change of latency to be over before the attack that led to it.
  const Frames fading = end_ < changed_by_ ? old_latency_ : 0;
  align_until(received_ - std::max({trip_.audio, trip_.midi, latency_, fading}) - fade_.frames());
}

void InputHistory::align_until(Frames end) {
  // What comes after a gap fades in.
  const auto take = [this](Frames latency, float share) {
    const Frames frame = end_ + latency;
    const float gain = share * fade_.before(faded_in_by_, frame);
    const std::size_t at = arrived_.index(frame);
    return std::pair{gain * arrived_.left[at], gain * arrived_.right[at]};
  };
  for (; end_ < end; ++end_) {
    const float share = fade_.before(changed_by_, end_);
    const auto [left, right] = take(latency_, share);
    const auto [old_left, old_right] =
        share < 1 ? take(old_latency_, 1 - share) : std::pair{0.f, 0.f};
    aligned_.left[aligned_.index(end_)] = left + old_left;
    aligned_.right[aligned_.index(end_)] = right + old_right;
  }
}

void InputHistory::read(Frames frame, StereoBlock to) const {
  const Frames oldest = std::max(begin_, end_ - std::ssize(aligned_.left));
  for (std::size_t at = 0; at < to.frames; ++at, ++frame) {
    const bool known = frame >= oldest && frame < end_;
    to.left[at] = known ? aligned_.left[aligned_.index(frame)] : 0;
    to.right[at] = known ? aligned_.right[aligned_.index(frame)] : 0;
  }
}

}  // namespace sackbut::dsp

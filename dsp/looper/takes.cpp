#include "dsp/looper/takes.h"

#include <algorithm>

#include "dsp/core/denormals.h"
#include "dsp/core/peak.h"

namespace sackbut::dsp {

FirstPass::FirstPass(double sample_rate, Frames start)
    : fade_(sample_rate), start_(start), audio_(sample_rate) {}

void FirstPass::advance(const InputHistory& history, Frames end) {
  if (history.end() < start_) return;
  if (lead_in_left_.empty()) {
    lead_in_left_.resize(fade_.frames());
    lead_in_right_.resize(fade_.frames());
    history.read(start_ - fade_.frames(),
                 {lead_in_left_.data(), lead_in_right_.data(), lead_in_left_.size()});
  }
  const Frames length = std::min(history.end(), end) - start_;
  for (Frames done = recorded(); done < length; done = recorded()) {
    BlockBuffer buffer;
    const StereoBlock block = buffer.first(length - done);
    history.read(start_ + done, block);
    audio_.resize(done + static_cast<Frames>(block.frames));
    audio_.write(done, block);
  }
}

// The end fades into what led up to the start, so the seam is as smooth as the playing was there.
LoopAudio FirstPass::closed(Frames length, int cycles) const {
  LoopAudio loop = audio_;
  loop.resize(length, cycles);
  std::vector<float> left(fade_.frames()), right(fade_.frames());
  const auto edit_before = [&](Frames edge, const auto& edit) {
    const StereoBlock block{left.data(), right.data(), left.size()};
    loop.read(edge - fade_.frames(), block);
    for (Frames at = 0; at < fade_.frames(); ++at) edit(at, fade_.before(fade_.frames(), at));
    loop.write(edge - fade_.frames(), block);
  };
  edit_before(std::min(recorded(), length), [&](Frames at, float share) {
    left[at] *= 1 - share;
    right[at] *= 1 - share;
  });
  if (lead_in_left_.empty()) return loop;
  edit_before(length, [&](Frames at, float share) {
    left[at] += share * lead_in_left_[at];
    right[at] += share * lead_in_right_[at];
  });
  return loop;
}

Overdub::Overdub(const LoopAudio& base, Frames start, Settings settings)
    : fade_(base.sample_rate()),
      start_(start),
      done_(start - fade_.frames()),
      settings_(settings),
      kept_(settings.feedback),
      audio_(base) {}

void Overdub::set_feedback(float feedback, const InputHistory& history, Frames end) {
  add_until(history, history.end() - fade_.frames(), end);
  settings_.feedback = feedback;
}

void Overdub::advance(const InputHistory& history, Frames end) {
  // A switch that also has a long press reports a short one when it is let go.
  constexpr double kLatestPressSeconds = 0.6;
  add_until(history, history.end() - whole_frames(kLatestPressSeconds, audio_.sample_rate()), end);
}

LoopAudio Overdub::so_far(const InputHistory& history, Frames end) const {
  Overdub rest = *this;
  end = std::min(end, history.end());
  rest.add_until(history, end, end);
  return std::move(rest.audio_);
}

// new = old + punch * (input - (1 - feedback) * old)
void Overdub::add_until(const InputHistory& history, Frames until, Frames end) {
  const FlushDenormals flush;
  const float slew = 0.25f / static_cast<float>(fade_.frames());
  for (until = std::min(until, end); done_ < until;) {
    BlockBuffer input, loop;
    const StereoBlock block = loop.first(until - done_);
    const Frames frame = done_;
    done_ += static_cast<Frames>(block.frames);
    history.read(frame, input.first(done_ - frame));
    const auto is_silent = [&](const auto& side) {
      return peak_of({side.data(), block.frames}) == 0;
    };
    if (kept_ == 1 && settings_.feedback == 1 && is_silent(input.left) && is_silent(input.right))
      continue;
    audio_.read(frame - settings_.origin, block, settings_.reversed);
    const auto mix = [&](std::size_t at, float punch, float lost) {
      loop.left[at] += punch * (input.left[at] - lost * loop.left[at]);
      loop.right[at] += punch * (input.right[at] - lost * loop.right[at]);
    };
    if (frame >= start_ && done_ <= end - fade_.frames() && kept_ == settings_.feedback) {
      const float lost = 1 - kept_;
      for (std::size_t at = 0; at < block.frames; ++at) mix(at, 1, lost);
    } else {
      for (Frames now = frame; now < done_; ++now) {
        kept_ = std::clamp(settings_.feedback, kept_ - slew, kept_ + slew);
        mix(now - frame, fade_.before(start_, now) * (1 - fade_.before(end, now)), 1 - kept_);
      }
    }
    audio_.write(frame - settings_.origin, block, settings_.reversed);
  }
}

}  // namespace sackbut::dsp

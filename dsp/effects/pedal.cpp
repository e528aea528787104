#include "dsp/effects/pedal.h"

#include <algorithm>

#include "dsp/kernels/pedal.h"

namespace sackbut::dsp {
namespace {

// Counts a wait down, if there is one, and tells whether that ended it.
bool runs_out(std::size_t& wait, std::size_t frames) {
  if (wait == 0) return false;
  wait -= frames;
  return wait == 0;
}

}  // namespace

void Pedal::changed(float mix, bool bypass) noexcept {
  wanted_mix_ = mix;
  bypass_ = bypass;
  changed_ = true;
}

void Pedal::set_status(ChainStatus status) noexcept {
  status_ = status;
  changed_ = true;
}

double Pedal::synced_time(double seconds, double longest) const noexcept {
  if (note_beats_ == 0) return seconds;
  seconds = note_beats_ * 60 / context_.tempo;
  while (seconds > longest) seconds /= 2;
  return seconds;
}

float Pedal::synced_rate(float hertz, double notes_per_cycle) const noexcept {
  if (note_beats_ == 0) return hertz;
  return static_cast<float>(context_.tempo / (60 * note_beats_ * notes_per_cycle));
}

void Pedal::take_changes() noexcept {
  const bool engaged = !bypass_ && status_ <= ChainStatus::joining;
  const int fade =
      started_ || status_ == ChainStatus::joining ? frames_in(kSmoothingSeconds, sample_rate_) : 0;
  update();
  mix_.move_to(wanted_mix_, glide());
  if (!awake_ && fade > 0) filling_frames_ = filling_time();
  if (!engaged) filling_frames_ = 0;
  engaged_.move_to(engaged && filling_frames_ == 0 ? 1 : 0, fade);
  feed_.move_to(engaged ? 1 : 0, fade);
  awake_ = awake_ || engaged;
  started_ = true;
  changed_ = false;
  gains_rest_ = false;
}

void Pedal::take_context(const ProcessContext& context) noexcept {
  const bool synced = note_beats_ > 0;
  const bool retimed = synced && context.tempo != context_.tempo;
  const bool slept = !awake_;
  context_ = context;
  if (changed_ || retimed) take_changes();
  if (synced && awake_ && context.frame > 0) {
    const bool jump = slept || context.frame > next_frame_;
    if (jump || context.frame % kMaxBlock == 0) follow_beat(context.beat / note_beats_, jump);
  }
}

// A bypassed effect goes to sleep once it is silent. That is decided at fixed frames, counted from
// the bypass, so that it does not depend on the blocks.
void Pedal::process(StereoBlock block, const ProcessContext& context) noexcept {
  if (block.frames == 0) return;
  take_context(context);
  next_frame_ = context.frame + block.frames;
  while (block.frames > 0) {
    const bool drowsy = awake_ && engaged_.target() == 0 && filling_frames_ == 0;
    std::size_t frames = block.frames;
    if (drowsy) frames = std::min(frames, kMaxBlock - bypassed_frames_ % kMaxBlock);
    for (const std::size_t wait : {filling_frames_, clearing_frames_}) {
      if (wait > 0) frames = std::min(frames, wait);
    }
    run(block.part(0, frames));
    block = block.part(frames, block.frames - frames);
    if (block.frames > 0) context_ = context_.after(frames);

    if (runs_out(filling_frames_, frames)) {
      engaged_.move_to(1, glide());
      gains_rest_ = false;
    }
    if (runs_out(clearing_frames_, frames)) forget();
    bypassed_frames_ = drowsy ? bypassed_frames_ + frames : 0;
    if (drowsy && bypassed_frames_ % kMaxBlock == 0 && can_sleep()) {
      forget();
      awake_ = false;
    }
  }
}

bool Pedal::can_sleep() const noexcept {
  if (engaged_.moving()) return false;
  if (!has_trails()) return true;
  const bool played_out = bypassed_frames_ >= static_cast<std::size_t>(glide()) + memory();
  return played_out &&
         (tail_ == Tail::delayed || quiet_frames_ / kMaxBlock * kMaxBlock >= memory());
}

void Pedal::run(StereoBlock block) noexcept {
  if (awake_ && gains_rest_ && feed_.ramp().rests_at(1)) {
    bool heard = false;
    const std::size_t done = render_mixed(block, dry_gains_[0], wet_gains_[0], heard);
    quiet_frames_ = heard ? 0 : std::min(quiet_frames_ + done, kLongAgo);
    block = block.part(done, block.frames - done);
    if (block.frames == 0) return;
  }

  const Sides dry = {block.left, block.right};
  const Sides wet = {wet_[0].data(), wet_[1].data()};
  std::uint32_t in_heard = 0;
  for (float* side : dry) admit[isa_](side, &in_heard, block.frames);
  if (!awake_) return idle(block.frames);

  if (has_trails() && feed_.ramp().rests_at(0)) in_heard = 0;
  render(has_trails() ? feed(dry, block.frames) : dry, wet, block.frames);

  prepare_gains(block.frames);
  std::uint32_t wet_heard = 0;
  for (std::size_t side = 0; side < kSides; ++side) {
    blend[isa_](dry[side], wet[side], dry_gains_.data(), wet_gains_.data(), &wet_heard,
                block.frames);
  }

  const bool wet_returns = tail_ == Tail::resonance || tail_ == Tail::circulating;
  const bool heard = in_heard != 0 || (wet_returns && wet_heard != 0);
  quiet_frames_ = heard ? 0 : std::min(quiet_frames_ + block.frames, kLongAgo);
}

// A delay line is faded at its input. That leaves its tail alone, and puts no edge into it.
Sides Pedal::feed(Sides in, std::size_t frames) noexcept {
  if (feed_.ramp().rests_at(1)) return in;
  const float* gains = feed_.next(frames);
  for (std::size_t side = 0; side < kSides; ++side) {
    apply_gain[isa_](fed_[side].data(), in[side], gains, frames);
  }
  return {fed_[0].data(), fed_[1].data()};
}

void Pedal::prepare_gains(std::size_t frames) noexcept {
  if (gains_rest_) return;
  gains_rest_ = !mix_.moving() && !engaged_.moving() && !kept_.moving();

  const Ramp mix = mix_;  // copies cannot alias the gains, so the loop vectorises
  const Ramp engaged = engaged_;
  const Ramp wet_engaged = has_trails() ? Ramp(1) : engaged_;
  const Ramp kept = kept_;
  const auto count = static_cast<int>(gains_rest_ ? kMaxBlock : frames);
  for (int frame = 0; frame < count; ++frame) {
    const float share = mix.value_after(frame);
    dry_gains_[frame] = 1 - share * engaged.value_after(frame);
    wet_gains_[frame] = share * wet_engaged.value_after(frame) * kept.value_after(frame);
  }
  for (Ramp* ramp : {&mix_, &engaged_, &kept_}) ramp->skip(frames);
}

void Pedal::clear() noexcept {
  if (!awake_ || tail_ <= Tail::brief || clearing_frames_ > 0) return;
  kept_.move_to(0, glide());
  clearing_frames_ = static_cast<std::size_t>(glide());
  gains_rest_ = false;
}

// Empties the effect while its wet signal is silent, and fades in whatever is still being played.
void Pedal::forget() noexcept {
  reset();
  quiet_frames_ = kLongAgo;
  clearing_frames_ = 0;
  const float fed = feed_.ramp().target();
  feed_.move_to(0, 0);
  feed_.move_to(fed, glide());
  kept_.move_to(1, has_trails() || engaged_.rests_at(0) ? 0 : glide());
  gains_rest_ = false;
}

bool Pedal::ringing() const noexcept {
  const bool mixed_in = wanted_mix_ > 0 || mix_.value() > 0 || alters_dry();
  const bool faded_out = !has_trails() && engaged_.rests_at(0) && filling_frames_ == 0;
  return awake_ && mixed_in && !faded_out && quiet_frames_ < memory();
}

}  // namespace sackbut::dsp

#include "dsp/engine/bound_controls.h"

#include <algorithm>
#include <utility>

namespace sackbut::dsp {
namespace {

constexpr std::size_t kMostTimedPresses = 64, kMostEchoes = 1024;

// An echo looks just like a press. So where none has come before, only what is too quick for a foot
// counts as one.
constexpr double kSlowestEchoSeconds = 0.3, kQuickestPressSeconds = 0.05;

// Some footswitches send the same value at every press, and nothing on release.
bool is_press(float before, float value) { return value >= 64 && (before < 64 || before == value); }

float sent_value(const midi::Event& event) {
  return event.type == midi::Type::note_off ? 0 : event.value;
}

}  // namespace

BoundControls::BoundControls(double sample_rate, Outbox& outbox)
    : sample_rate_(sample_rate),
      outbox_(outbox),
      long_frames_(static_cast<std::uint64_t>(kLongPressSeconds * sample_rate)),
      presses_(kMostTimedPresses),
      echoes_(kMostEchoes) {
  presses_.clear();
  echoes_.clear();
}

void BoundControls::apply(const BindControl& command) noexcept {
  bound_[command.control.index()] = command.bound;
  timed_[command.control.index()] = command.timed;
  if (!command.timed)
    std::erase_if(presses_, [&](const Press& press) { return press.control == command.control; });
}

void BoundControls::apply(const ConfigureControls& command) noexcept {
  learning_ = command.learning;
  long_frames_ = static_cast<std::uint64_t>(command.long_press_seconds * sample_rate_);
}

void BoundControls::expect_echo(const SendFeedback& command, std::uint64_t frame) noexcept {
  const auto control = midi::sender_of(command.event);
  if (!control) return;
  advance_to(frame);
  if (command.first) unechoed_[control->index()] = false;
  if (echoes_.size() == kMostEchoes) echoes_.erase(echoes_.begin());
  echoes_.push_back({*control, command.event.value, frame});
}

void BoundControls::forget_presses(std::uint8_t channel) noexcept {
  std::erase_if(presses_, [&](const Press& press) { return press.control.channel == channel; });
}

void BoundControls::advance_to(std::uint64_t frame) noexcept {
  while (!presses_.empty() && frame >= presses_.front().frame + long_frames_) {
    const Press& press = presses_.front();
    outbox_.report(ControllerSeen{
        .event = press.event, .moved = false, .long_presses = 1, .pressed_at = press.frame});
    presses_.erase(presses_.begin());
  }
  std::erase_if(echoes_, [&](const Echo& echo) {
    const bool missed = static_cast<double>(frame - echo.sent) > kSlowestEchoSeconds * sample_rate_;
    if (missed) unechoed_[echo.control.index()] = true;
    return missed;
  });
}

bool BoundControls::is_echo(midi::Control control, float value, std::uint64_t frame) noexcept {
  const auto echo = std::ranges::find_if(echoes_, [&](const Echo& each) {
    return each.control == control && each.value == value &&
           (!unechoed_[control.index()] ||
            static_cast<double>(frame - each.sent) <= kQuickestPressSeconds * sample_rate_);
  });
  if (echo == echoes_.end()) return false;
  // A 0 may as well be the release of the press that put the lamp out.
  if (value > 0) unechoed_[control.index()] = false;
  echoes_.erase(echo);
  return true;
}

bool BoundControls::take(const midi::Event& event, std::uint64_t frame) noexcept {
  const auto control = midi::sender_of(event);
  if (!control) return false;
  advance_to(frame);
  if (control->kind == midi::ControlKind::note) return take_note(*control, event, frame);
  if (is_echo(*control, event.value, frame)) return true;
  report(*control, event, frame);
  const bool learnt =
      control->kind == midi::ControlKind::program && std::exchange(learning_, false);
  return learnt || bound_[control->index()];
}

// Every note-off goes on to the synths, since a key may have been bound while it was down.
bool BoundControls::take_note(midi::Control control, const midi::Event& event,
                              std::uint64_t frame) noexcept {
  const bool down = sent_value(event) > 0;
  if (is_echo(control, sent_value(event), frame)) return down;
  const bool wanted = (down && std::exchange(learning_, false)) || bound_[control.index()];
  if (wanted) report(control, event, frame);
  return wanted && down;
}

void BoundControls::report(midi::Control control, const midi::Event& event,
                           std::uint64_t frame) noexcept {
  ControllerSeen seen{.event = event, .pressed_at = frame};
  bool down = control.kind == midi::ControlKind::program || sent_value(event) > 0;
  bool pressed = down;
  bool has_release = control.kind == midi::ControlKind::note;
  if (control.kind == midi::ControlKind::controller) {
    const float before = std::exchange(values_[control.channel][control.number], event.value);
    down = event.value >= 64;
    pressed = is_press(before, event.value);
    has_release = before < 64;
    seen.steps = midi::encoder_steps(static_cast<int>(event.value));
  }
  seen.presses = pressed ? 1 : 0;
  if (timed_[control.index()] && (!down || (pressed && has_release)))
    time_press(control, seen, down);
  outbox_.report(seen);
}

// Such a press counts when it ends early, and then with the time at which it began.
void BoundControls::time_press(midi::Control control, ControllerSeen& seen, bool down) noexcept {
  const auto press = std::ranges::find(presses_, control, &Press::control);
  const bool was_short = press != presses_.end();
  const Press next{control, seen.event, seen.pressed_at};
  if (was_short) {
    seen.pressed_at = press->frame;
    presses_.erase(press);
  }
  if (down && presses_.size() == kMostTimedPresses) return;
  if (down) presses_.push_back(next);
  seen.undecided = down && !was_short;
  seen.presses = was_short ? 1 : 0;
}

}  // namespace sackbut::dsp

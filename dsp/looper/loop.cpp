#include "dsp/looper/loop.h"

#include <algorithm>
#include <atomic>
#include <utility>

namespace sackbut::dsp {
namespace {

constexpr double kLatePressSeconds = 0.25;  // it still counts for the boundary just passed
constexpr double kPublishSeconds = 0.25;

std::uint64_t next_loop_serial() {
  static std::atomic<std::uint64_t> serial = 0;
  return ++serial;
}

}  // namespace

void Loop::start(double sample_rate, double phase) {
  sample_rate_ = sample_rate;
  version_.origin = -std::llround(phase * static_cast<double>(length()));
  version_.begins = last_press_ = 0;
  for (auto* steps : {&undo_, &redo_}) {
    for (Version& each : *steps) each.running = false;
  }
  plan_due_ = running();
}

Frames Loop::boundary_for(Frames at, double origin, double spacing) const {
  const double late = std::min(kLatePressSeconds * sample_rate_, spacing / 4);
  return std::llround(origin +
                      spacing * std::ceil((static_cast<double>(at) - late - origin) / spacing));
}

Frames Loop::start_for(Frames at, const LoopGrid& grid) const {
  return grid.spacing > 0 && grid.origin ? boundary_for(at, *grid.origin, grid.spacing) : at;
}

void Loop::record(Frames at, const LoopGrid& grid) {
  last_press_ = at;
  if (taking() && end_ != kNoEnd) {
    version_.running = plan_due_ = true;
    next_overdub_ = next_overdub_ ? std::nullopt : std::optional(std::max(at, end_));
  } else if (taking() || (audio() && !running())) {
    play(at, grid);
  } else if (audio()) {
    begin_overdub(std::max(at, version_.begins));
  } else {
    begin_first_pass(at, grid);
  }
}

void Loop::play(Frames at, const LoopGrid& grid) {
  last_press_ = at;
  next_overdub_.reset();
  if (open()) return close(at, grid);
  if (overdub_) punch_out(at);
  if (!audio() || running()) return;
  if (!first_pass_) version_.origin = version_.begins = start_for(at, grid);
  version_.running = plan_due_ = true;
}

void Loop::stop(Frames at, const LoopGrid& grid) {
  last_press_ = at;
  next_overdub_.reset();
  if (open()) close(at, grid);
  if (open()) end_take();
  if (overdub_) punch_out(at);
  plan_due_ = plan_due_ || running();
  version_.running = false;
}

void Loop::keep_for_undo() {
  undo_.push_back(version_);
  if (undo_.size() > kMostUndoSteps) undo_.pop_front();
}

void Loop::begin_first_pass(Frames at, const LoopGrid& grid) {
  const Frames start = start_for(at, grid);
  keep_for_undo();
  first_pass_.emplace(sample_rate_, start);
  version_ = {nullptr, next_loop_serial(), start, start, true};
  grid_ = grid;
}

void Loop::close(Frames at, const LoopGrid& grid) {
  if (!first_pass_) return;
  const Frames start = first_pass_->start();
  if (at < start) return end_take();                          // it was still waiting
  if (at - start < frames_for(kShortestLoopSeconds)) return;  // the switch has bounced
  end_ = at;
  cycles_ = 1;
  if (grid.spacing > 0) {
    end_ = std::max<Frames>(boundary_for(at, static_cast<double>(start), grid.spacing),
                            start + std::llround(grid.spacing));
    if (grid.of_first_loop)
      cycles_ = static_cast<int>(std::lround(static_cast<double>(end_ - start) / grid.spacing));
  }
  version_.begins = end_;
  publish_take();
}

void Loop::begin_overdub(Frames at) {
  keep_for_undo();
  redo_.clear();
  overdub_.emplace(*audio(), at, Overdub::Settings{origin(), reversed_, feedback_});
  published_at_ = at;
}

void Loop::punch_out(Frames at) {
  if (overdub_) end_ = std::min(end_, std::max(at, overdub_->earliest_end()));
}

void Loop::advance() {
  if (!taking()) return;
  if (first_pass_) first_pass_->advance(*history_, end_);
  if (overdub_) overdub_->advance(*history_, end_);
  if (history_->end() >= end_) {
    finish_take();
    if (const auto at = std::exchange(next_overdub_, std::nullopt)) begin_overdub(*at);
  } else if (history_->end() - published_at_ >=
             std::min(frames_for(kPublishSeconds), open() ? kNoEnd : length() / 4)) {
    publish_take();
  }
}

// The audio thread is a whole pass away from what was added last.
void Loop::publish_take() {
  published_at_ = history_->end();
  if (open()) {
    ++revision_;
    return;
  }
  if (first_pass_) {
    redo_.clear();
    version_.audio =
        std::make_shared<LoopAudio>(first_pass_->closed(end_ - first_pass_->start(), cycles_));
  }
  if (overdub_) version_.audio = std::make_shared<LoopAudio>(overdub_->so_far(*history_, end_));
  note_change();
}

void Loop::finish_take() {
  publish_take();
  first_pass_.reset();
  overdub_.reset();
  end_ = kNoEnd;
}

void Loop::end_take() {
  next_overdub_.reset();
  if (!taking()) return;
  if (first_pass_) first_pass_->advance(*history_, end_);
  if (first_pass_ && open()) {
    if (first_pass_->recorded() < frames_for(kShortestLoopSeconds)) {
      first_pass_.reset();
      version_ = {};
      if (!undo_.empty()) undo_.pop_back();
      return note_change();
    }
    close(first_pass_->start() + first_pass_->recorded(), grid_);
  }
  finish_take();
}

void Loop::note_change() {
  ++revision_;
  plan_due_ = true;
}

// Between the overdubs of one loop it plays on. Another loop comes back as it was left.
bool Loop::step(std::deque<Version>& from, std::deque<Version>& to) {
  if (from.empty()) return false;
  to.push_back(version_);
  if (from.back().serial == serial()) {
    version_.audio = from.back().audio;
  } else {
    version_ = from.back();
  }
  from.pop_back();
  note_change();
  return true;
}

bool Loop::undo() {
  const bool was_open = open();
  end_take();
  return (was_open && !audio()) || step(undo_, redo_);
}

bool Loop::redo() {
  if (redo_.empty() || taking()) return false;
  return step(redo_, undo_);
}

void Loop::replace(SharedLoop audio) {
  end_take();
  if (!audio && !version_.audio) return;
  keep_for_undo();
  redo_.clear();
  const std::uint64_t serial = audio ? next_loop_serial() : 0;
  version_ = {std::move(audio), serial};
  note_change();
}

void Loop::exchange(const SharedLoop& audio, SharedLoop resampled) {
  if (version_.audio != audio) return;
  version_.audio = std::move(resampled);
  note_change();
}

bool Loop::forget_a_step() {
  const auto is_of_another = [this](const Version& each) {
    return each.audio && each.serial != serial();
  };
  if (!redo_.empty()) {
    redo_.pop_front();
  } else if (undo_.size() > kSureUndoSteps || std::ranges::any_of(undo_, is_of_another)) {
    undo_.pop_front();
  } else {
    return false;
  }
  return true;
}

// An overdub goes on in the new direction.
void Loop::set_reversed(bool reversed, Frames at) {
  if (std::exchange(reversed_, reversed) == reversed) return;
  plan_due_ = plan_due_ || running();
  if (!overdub_ || end_ != kNoEnd) return;
  punch_out(at);
  next_overdub_ = end_;
}

void Loop::set_feedback(float feedback) {
  if (std::exchange(feedback_, feedback) != feedback && overdub_)
    overdub_->set_feedback(feedback, *history_, end_);
}

void Loop::shift(Frames frames) {
  version_.origin += frames;
  plan_due_ = true;
}

std::unique_ptr<LoopPlan> Loop::take_plan() {
  const bool sounds = running() && audio();
  if (!plan_due_ || (sounds && audio()->sample_rate() != sample_rate_)) return nullptr;
  plan_due_ = false;
  auto plan = std::make_unique<LoopPlan>();
  if (sounds) plan->audio = audio();
  plan->origin = origin();
  plan->begins = version_.begins;
  plan->reversed = reversed_;
  return plan;
}

LoopState Loop::state(Frames now) const {
  now = std::max(now, last_press_);
  if (first_pass_ && now < first_pass_->start()) return LoopState::empty;
  if (first_pass_ && now < end_) return LoopState::recording;
  if (!audio()) return LoopState::empty;
  if (!running() || now < version_.begins) return LoopState::stopped;
  return (overdub_ && end_ == kNoEnd) || next_overdub_ ? LoopState::overdubbing
                                                       : LoopState::playing;
}

Frames Loop::length() const { return audio() ? audio()->length_at(sample_rate_) : 0; }

Frames Loop::position(Frames now) const {
  if (first_pass_ && now < end_) return std::max<Frames>(now - origin(), 0);
  if (!running() || now < version_.begins) return 0;
  const Frames place = wrapped(now - origin(), length());
  return reversed_ ? length() - 1 - place : place;
}

SharedLoop Loop::snapshot() const {
  if (!first_pass_ || !open()) return audio();
  const Frames recorded = first_pass_->recorded();
  if (recorded < frames_for(kShortestLoopSeconds)) return nullptr;
  if (grid_.spacing == 0) return std::make_shared<LoopAudio>(first_pass_->closed(recorded, 1));
  const double cycles = std::ceil(static_cast<double>(recorded) / grid_.spacing);
  return std::make_shared<LoopAudio>(first_pass_->closed(
      std::llround(cycles * grid_.spacing), grid_.of_first_loop ? static_cast<int>(cycles) : 1));
}

std::vector<float> Loop::peaks(std::size_t count) const {
  if (audio()) return audio()->peaks(count);
  return first_pass_ ? first_pass_->audio().peaks(count) : std::vector<float>();
}

}  // namespace sackbut::dsp

#include "config/looper/loop_autosave.h"

#include <algorithm>
#include <utility>

#include "config/control/engine_controller.h"
#include "config/looper/looper_section.h"

namespace sackbut::config {

LoopAutosave::LoopAutosave(EngineController& controller, LooperSection& looper)
    : controller_(controller), looper_(looper), store_(controller.folders().state) {}

std::vector<std::string> LoopAutosave::restore() {
  try {
    const LoopStore::Loops loops = store_.read();
    for (std::size_t index = 0; index < dsp::kLoops; ++index)
      looper_.replace(index, loops.at(index));
    written_ = revisions();
    return {};
  } catch (const Error& error) {
    return {"the working copy of the loops is set aside as " + store_.set_aside().string() + ": " +
            error.what()};
  }
}

LoopAutosave::Revisions LoopAutosave::revisions() const {
  Revisions all;
  for (std::size_t index = 0; index < dsp::kLoops; ++index)
    all.at(index) = looper_.loop(index).revision();
  return all;
}

bool LoopAutosave::is_due(std::size_t index) const {
  constexpr double kTakeSeconds = 3, kRetrySeconds = 10;
  const dsp::Loop& loop = looper_.loop(index);
  if (loop.revision() == written_.at(index) && last_error_.empty()) return false;
  const double waited = std::chrono::duration<double>(Clock::now() - written_at_).count();
  if (!last_error_.empty()) return waited >= kRetrySeconds;
  // Twice in a pass, so that with the time that a write takes, less than one is ever unsaved.
  const double half_pass = static_cast<double>(loop.length()) / loop.sample_rate() / 2;
  return !loop.taking() ||
         waited >= (loop.open() ? kTakeSeconds : std::clamp(half_pass, 0.25, kTakeSeconds));
}

void LoopAutosave::poll() {
  writer_.poll();
  for (std::size_t index = 0; index < dsp::kLoops && !writing_; ++index) {
    if (is_due(index)) write();
  }
}

void LoopAutosave::finish() {
  writer_.finish();
  if (written_ != revisions() || looper_.taking() || !last_error_.empty()) write();
  writer_.finish();
}

void LoopAutosave::write() {
  writing_ = true;
  written_ = revisions();
  written_at_ = Clock::now();
  LoopStore::Loops loops;
  for (std::size_t index = 0; index < dsp::kLoops; ++index)
    loops.at(index) = looper_.loop(index).snapshot();
  writer_.run([this, loops] { store_.write(loops); },
              [this](const std::string& error) {
                writing_ = false;
                if (std::exchange(last_error_, error) != error && !error.empty())
                  controller_.failed.emit("/looper", "the loops are only in memory: " + error);
              });
}

}  // namespace sackbut::config

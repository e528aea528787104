#pragma once

#include <array>
#include <chrono>
#include <string>
#include <vector>

#include "config/control/section.h"
#include "config/looper/loop_store.h"
#include "config/storage/worker.h"

namespace sackbut::config {

class EngineController;
class LooperSection;

// Keeps a working copy of the loops beside the saved state: at once after a change, and during a
// take after each pass and every few seconds. Faults go to EngineController::failed.
class LoopAutosave final : public Section {
 public:
  LoopAutosave(EngineController& controller, LooperSection& looper);

  // Takes up the working copy, with every loop stopped. Returns what the user should be told.
  std::vector<std::string> restore();

  void poll() override;
  // Writes what is unsaved and waits for the disk.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;
  using Revisions = std::array<std::uint64_t, dsp::kLoops>;

  Revisions revisions() const;
  bool is_due(std::size_t index) const;
  void write();

  EngineController& controller_;
  LooperSection& looper_;
  LoopStore store_;  // the writer's, after `restore`
  Revisions written_{};
  Clock::time_point written_at_;
  std::string last_error_;
  bool writing_ = false;
  Worker writer_;
};

}  // namespace sackbut::config

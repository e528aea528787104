#pragma once

#include <chrono>
#include <optional>
#include <string>
#include <vector>

#include "config/files.h"
#include "config/section.h"
#include "config/worker.h"

namespace sackbut::config {

class Rig;

// Keeps a working copy of the song beside the saved state: at once after a take or an edit, and
// every few seconds during a take. Faults go to Rig::failed.
class SongKeeper final : public Section {
 public:
  explicit SongKeeper(Rig& rig);

  // Takes up the working copy's tracks; its sounds are in the saved state too. With `take_up` off,
  // unsaved work goes to the songs folder instead. Returns what the user should be told.
  std::vector<std::string> restore(bool take_up);

  void poll() override;
  void engine_stops() override { finish(); }
  // Writes what is due and waits for the disk.
  void finish();

 private:
  using Clock = std::chrono::steady_clock;

  void write_within(Clock::duration delay);
  void write();

  Rig& rig_;
  Path file_;
  std::optional<Clock::time_point> due_;
  std::string last_error_;
  bool writing_ = false;
  std::vector<Watch> watches_;
  Worker writer_;
};

}  // namespace sackbut::config

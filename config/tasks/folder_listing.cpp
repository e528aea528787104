#include "config/tasks/folder_listing.h"

namespace sackbut::config {

Arguments FolderListing::read() {
  constexpr int kMostScansRunning = 4;
  if (updates_ == 0) {
    update(scan_());
  } else if (scans_running_ < kMostScansRunning) {
    ++scans_running_;
    const auto found = std::make_shared<Names>();
    background_.run({.lane = lane_,
                     .work = [found, scan = scan_] { *found = scan(); },
                     .done =
                         [this, found, updates = updates_] {
                           if (updates == updates_) names_ = std::move(*found);
                         },
                     .ended = [this] { --scans_running_; }});
  }
  return {names_.begin(), names_.end()};
}

void FolderListing::update(Names names) {
  names_ = std::move(names);
  ++updates_;
}

}  // namespace sackbut::config

#pragma once

#include "config/tasks/background.h"

namespace sackbut::config {

// A reading of the names in a folder, which is looked at off the control thread. While the disk is
// slow to answer, it gives what was there the last time.
class FolderListing {
 public:
  using Names = std::vector<std::string>;

  // `scan` is called on any thread.
  FolderListing(Background& background, Lane lane, std::function<Names()> scan)
      : background_(background), lane_(lane), scan_(std::move(scan)) {}

  Arguments read();
  // For whoever has just changed the folder, and looked.
  void update(Names names);

 private:
  Background& background_;
  Lane lane_;
  std::function<Names()> scan_;
  Names names_;
  std::uint64_t updates_ = 0;
  int scans_running_ = 0;
};

}  // namespace sackbut::config

#pragma once

#include <set>
#include <string>
#include <vector>

#include "config/control/section.h"
#include "config/storage/files.h"
#include "config/tasks/folder_listing.h"

namespace sackbut::config {

class EngineController;
class LooperSection;
class SongLibrary;

// /looper/N/save and load, /looper/list and delete, and the loops that go with a song. The files
// are read and written in the background, while the loops play on.
class LoopLibrary final : public Section {
 public:
  LoopLibrary(EngineController& controller, LooperSection& looper, SongLibrary& songs);

 private:
  void save(std::size_t index, const std::string& name);
  void load(std::size_t index, const std::string& name);
  void change_folder(const std::string& address, std::function<void()> change);
  void save_with_song(const std::string& name);
  void load_with_song(const std::string& name);
  Path folder_of_song(const std::string& name) const;

  EngineController& controller_;
  LooperSection& looper_;
  Path folder_;
  FolderListing list_;
  std::set<std::string> unread_;  // songs whose loops were asked for, and have not come
  std::vector<Subscription> watches_;
};

}  // namespace sackbut::config

#pragma once

#include <set>
#include <string>
#include <vector>

#include "config/control/section.h"
#include "config/song/song_folder.h"
#include "config/tasks/folder_listing.h"

namespace sackbut::config {

class EngineController;
class PresetSection;
class SongSection;

// /song/save, load, delete, list, name and new. The files are read and written in the background.
class SongLibrary final : public Section {
 public:
  SongLibrary(EngineController& controller, SongSection& song, PresetSection& presets);

  // The song as it stands, with the takes that are still open.
  SongFile current() const;
  // The same without them, which is quick however long they are.
  SongFile finished() const;

  // Takes the place of the current song, which is lost. Throws Error before anything has changed.
  void open(const SongFile& song);
  // The same, but the sounds stay as they are.
  void open_tracks(const SongFile& song);

  const SongFolder& folder() const { return folder_; }

  Signal<> saved;
  // With the song's name, for what is kept beside its file.
  Signal<const std::string&> saving, loaded, deleted;

 private:
  struct Change;

  void save(const std::string& name);
  void remove(const std::string& name);
  void change_song(const std::string& address, const std::string& name,
                   const std::function<std::function<Import()>()>& plan);
  std::function<bool(const Message&)> waits_for(const std::shared_ptr<Change>& change);
  void shelve_unsaved(const std::string& address, const std::shared_ptr<Change>& change);

  EngineController& controller_;
  SongSection& song_;
  PresetSection& presets_;
  SongFolder folder_;
  FolderListing list_;
  std::string name_;
  SongFile on_disk_;                   // what of the current song a file is known to hold
  std::multiset<std::string> coming_;  // names whose saves are on their way
  std::uint64_t songs_opened_ = 0;
};

}  // namespace sackbut::config

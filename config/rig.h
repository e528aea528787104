#pragma once

#include <memory>
#include <vector>

#include "config/folders.h"
#include "config/section.h"
#include "config/status.h"
#include "config/worker.h"

namespace sackbut::config {

class LearnSection;
class PresetSection;
class SongExporter;
class SongLibrary;
class SongSection;

// The whole instrument as the control thread sees it: every address, and the engine behind them.
// It works without an engine too, and a new engine takes up the values that the tree holds.
class Rig {
 public:
  explicit Rig(Folders folders = {}, dsp::Isa assembly = dsp::best_isa());
  ~Rig();

  Tree& tree() { return tree_; }
  Mailbox& mailbox() { return mailbox_; }
  const Folders& folders() const { return folders_; }
  Status& status() { return status_; }
  Worker& worker() { return worker_; }
  PresetSection& presets() { return *presets_; }
  LearnSection& learn() { return *learn_; }
  SongSection& song() { return *song_; }
  SongLibrary& songs() { return *songs_; }
  SongExporter& exports() { return *exports_; }
  dsp::Isa assembly() const { return assembly_; }

  // Builds an engine, for a driver to call `process` on. Throws Error for a rate out of range.
  dsp::Engine& start(double sample_rate);
  // Only when nothing calls the engine any more.
  void stop();

  // Takes in the engine's reports, frees what it has finished with, and flushes the mailbox. Call
  // it every few milliseconds, and after the messages that are to apply together.
  void poll();

  template <typename Kind, typename... Parts>
  Kind& add_section(Parts&&... parts) {
    auto section = std::make_unique<Kind>(std::forward<Parts>(parts)...);
    Kind& added = *section;
    sections_.push_back(std::move(section));
    return added;
  }

  // Address and reason, for what goes wrong when no message is there to be answered.
  Watchers<const std::string&, const std::string&> failed;
  // The same for what went well, but not quite as the user may think.
  Watchers<const std::string&, const std::string&> noticed;
  Watchers<const dsp::Report&> reported;

 private:
  void receive_reports();

  Folders folders_;
  dsp::Isa assembly_;
  Status status_;
  Tree tree_;
  Mailbox mailbox_;
  std::vector<std::unique_ptr<Section>> sections_;
  PresetSection* presets_ = nullptr;
  LearnSection* learn_ = nullptr;
  SongSection* song_ = nullptr;
  SongLibrary* songs_ = nullptr;
  SongExporter* exports_ = nullptr;
  Worker worker_;
};

}  // namespace sackbut::config

#pragma once

#include <memory>
#include <string>
#include <vector>

#include "config/control/section.h"
#include "config/control/status.h"
#include "config/storage/file_library.h"
#include "config/storage/folders.h"
#include "config/tasks/folder_listing.h"

namespace sackbut::config {

// The control thread's side of the engine: the tree of its addresses, and the queue that leads to
// it. It works without an engine too, and a new engine takes up the values that the tree holds.
class EngineController {
 public:
  explicit EngineController(Folders folders = {}, dsp::Isa assembly = dsp::best_isa());
  ~EngineController();

  Tree& tree() { return tree_; }
  CommandQueue& commands() { return commands_; }
  const Folders& folders() const { return folders_; }
  Status& status() { return status_; }
  Background& background() { return background_; }
  FileLibrary& files() { return files_; }
  Preloader& preloader() { return preloader_; }
  dsp::Isa assembly() const { return assembly_; }

  // Which version of its kernels a type of effect uses.
  dsp::Isa isa_of(std::string_view effect) const;
  // 0 without an engine.
  double sample_rate() const;
  // What a sound with these values needs to have made. Nothing without an engine.
  std::vector<Preload> preloads_for(std::span<const Message> values);

  // Builds an engine, for a driver to call `process` on. Throws Error for a rate out of range.
  dsp::Engine& start(double sample_rate);
  // Only when nothing calls the engine any more.
  void stop();

  // Takes in the engine's reports, frees what it has finished with, and flushes the commands. Call
  // it every few milliseconds, and after the messages that are to apply together.
  void poll();
  // Begins the builds that the messages so far have asked for.
  void settle();
  // Does that, and hands the engine what the messages so far have changed, to apply in one cycle.
  void flush();
  // Waits for the background's tasks, as before an exit.
  void finish_tasks();

  template <typename Kind, typename... Parts>
  Kind& add_section(Parts&&... parts) {
    auto section = std::make_unique<Kind>(std::forward<Parts>(parts)...);
    Kind& added = *section;
    sections_.push_back(std::move(section));
    return added;
  }

  // Address and reason, for what goes wrong when no message is there to be answered.
  Signal<const std::string&, const std::string&> failed;
  // The same for what went well, but not quite as the user may think.
  Signal<const std::string&, const std::string&> noticed;
  Signal<const dsp::Report&> reported;

  Signal<> panicked;
  // A device was wired to midi_in or midi_out.
  Signal<> midi_connected;

 private:
  void add_file_lists();
  void receive_reports();

  Folders folders_;
  dsp::Isa assembly_;
  Status status_;
  Tree tree_;
  CommandQueue commands_;
  std::vector<std::unique_ptr<Section>> sections_;
  bool freeing_ = false;
  Subscription on_task_fault_;
  FileLibrary files_;
  std::list<FolderListing> file_lists_;
  Preloader preloader_{background_};
  Background background_;  // last, so that its threads end before the rest goes
};

}  // namespace sackbut::config

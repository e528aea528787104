#pragma once

#include "config/control/section.h"
#include "config/library/preset_library.h"
#include "config/tasks/folder_listing.h"

namespace sackbut::config {

class EngineController;

// What /synth/N/preset takes from a preset. Throws Error if it has no synth.
Preset sound_for(const Preset& preset, std::size_t synth);

// /preset, the `preset` of each synth and chain, and program changes. The files are read and
// written in the background.
class PresetSection final : public Section {
 public:
  explicit PresetSection(EngineController& controller);

  PresetLibrary& library() { return *library_; }

  // From the library, or from a file if the text is a path. Never for a name from the network.
  void load_name_or_file(const std::string& text);

  // A synth takes the sound of the preset for a MIDI program, 1 to 128.
  void change_program(std::size_t synth, int program);

  const std::string& current() const { return current_; }
  void set_current(std::string name) { current_ = stepped_to_ = std::move(name); }

  void receive(const dsp::Report& report) override;

  // A preset has been loaded. The function loads it again.
  Signal<const std::function<void()>&> loaded;

 private:
  struct Found {
    Preset preset;
    std::string name;  // of a whole preset, which becomes the current one
  };

  void load(const std::string& address, std::function<Found(PresetLibrary&)> find,
            std::function<void()> ended = nullptr);
  void step(int steps);
  void save(const std::string& name);
  void change_folder(const std::string& address, const std::string& name,
                     std::function<void(PresetLibrary&)> change, std::function<void()> done);

  EngineController& controller_;
  std::shared_ptr<PresetLibrary> library_;  // a task may outlive this section
  FolderListing list_;
  std::string current_;
  std::string stepped_to_;  // differs from current_ after a broken preset, so that stepping goes on
  std::string last_saved_;
  int loads_running_ = 0;
  int steps_waiting_ = 0;  // for a load to say where they start from
};

}  // namespace sackbut::config

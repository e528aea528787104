#pragma once

#include "config/control/engine_controller.h"

namespace sackbut::config {

class LearnSection;
class LooperSection;
class PresetSection;
class SetlistSection;
class SongExporter;
class SongLibrary;
class SongSection;

// Every address of the program: the engine's, and those of presets, MIDI learn, songs, loops and
// set lists.
class Application : public EngineController {
 public:
  explicit Application(Folders folders = {}, dsp::Isa assembly = dsp::best_isa());

  PresetSection& presets() { return *presets_; }
  LearnSection& learn() { return *learn_; }
  SongSection& song() { return *song_; }
  SongLibrary& songs() { return *songs_; }
  SongExporter& exports() { return *exports_; }
  LooperSection& looper() { return *looper_; }
  SetlistSection& setlist() { return *setlist_; }

 private:
  PresetSection* presets_;
  LearnSection* learn_;
  SongSection* song_;
  SongLibrary* songs_;
  SongExporter* exports_;
  LooperSection* looper_;
  SetlistSection* setlist_;
};

}  // namespace sackbut::config

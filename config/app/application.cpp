#include "config/app/application.h"

#include "config/learn/learn_section.h"
#include "config/library/preset_section.h"
#include "config/looper/loop_library.h"
#include "config/looper/looper_section.h"
#include "config/setlist/setlist_editor.h"
#include "config/setlist/stage_switches.h"
#include "config/song/song_exporter.h"
#include "config/song/song_library.h"
#include "config/song/song_section.h"
#include "config/song/tempo_section.h"

namespace sackbut::config {

Application::Application(Folders folders, dsp::Isa assembly)
    : EngineController(std::move(folders), assembly) {
  presets_ = &add_section<PresetSection>(*this);
  learn_ = &add_section<LearnSection>(*this);
  tree().add_action("/panic", "Ends every note and tail, and stops the loops", [this] {
    commands().post(dsp::Panic{});
    panicked.emit();
  });
  song_ = &add_section<SongSection>(*this);
  add_section<TempoSection>(*this);
  songs_ = &add_section<SongLibrary>(*this, *song_, *presets_);
  exports_ = &add_section<SongExporter>(*this, *song_, *songs_);
  looper_ = &add_section<LooperSection>(*this);
  add_section<LoopLibrary>(*this, *looper_, *songs_);
  setlist_ = &add_section<SetlistSection>(*this, *presets_,
                                          [] { return std::make_shared<Application>(); });
  add_setlist_editor(*this, *setlist_);
  add_stage_switches(tree());
  add_readings(*this);
}

}  // namespace sackbut::config

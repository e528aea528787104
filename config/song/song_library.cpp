#include "config/song/song_library.h"

#include <optional>
#include <utility>

#include "config/control/edit_log.h"
#include "config/control/engine_controller.h"
#include "config/library/preset_section.h"
#include "config/song/song_section.h"

namespace sackbut::config {

// From asking for another song until it is there.
struct SongLibrary::Change {
  explicit Change(Tree& tree) : edits(tree) {}

  std::optional<Import> next;
  EditLog edits;
  Subscription on_preset;
};

SongLibrary::SongLibrary(EngineController& controller, SongSection& song, PresetSection& presets)
    : controller_(controller),
      song_(song),
      presets_(presets),
      folder_(controller.folders()),
      list_(controller.background(), Lane::read, [folder = folder_] { return folder.names(); }) {
  Tree& tree = controller.tree();
  const auto add_named = [&](const std::string& address, std::string_view help, auto use) {
    tree.add_request(address, "s", help,
                     [use](const Arguments& name) { use(SongFolder::song_name(to_text(name))); });
  };
  tree.add_action("/song/new", "Empties the tracks; unsaved work is kept in the list", [this] {
    change_song("/song/new", "", [this] {
      SongFile blank{.settings = finished().settings};
      std::erase_if(blank.settings, [](const Message& setting) {
        return setting.address.starts_with("/song/loop_") || setting.address.ends_with("/mute");
      });
      return [blank] { return Import{blank}; };
    });
  });
  add_named("/song/save", "A name to save the tracks and their sounds under",
            [this](const std::string& name) {
              coming_.insert(name);
              song_.in_turn("/song/save", [this, name] { save(name); });
            });
  add_named("/song/load", "The name of a song, or of a MIDI or SKINI file in the songs folder",
            [this](const std::string& name) {
              change_song("/song/load", name, [this, name] {
                return [folder = folder_, name, setup = ImportSetup(controller_.tree())] {
                  return folder.read(name, setup);
                };
              });
            });
  add_named("/song/delete", "The name of a song to delete", [this](const std::string& name) {
    song_.in_turn("/song/delete", [this, name] { remove(name); });
  });
  tree.add_reading("/song/list", "s*", "What /song/load can load", [this] {
    std::set<std::string> names(coming_.begin(), coming_.end());
    for (const Argument& name : list_.read()) names.insert(to_text(name));
    return Arguments(names.begin(), names.end());
  });
  tree.add_reading("/song/name", "s", "The song that was loaded or saved last",
                   [this] { return Arguments{name_}; });
}

SongFile SongLibrary::finished() const {
  SongFile song = capture_song(controller_.tree(), song_.song().tracks());
  song.sounds.name = name_;
  song.unsaved = midi::event_count(song.tracks) > 0 &&
                 (song.tracks != on_disk_.tracks || song.sounds.values != on_disk_.sounds.values);
  return song;
}

SongFile SongLibrary::current() const {
  SongFile song = finished();
  song.tracks = song_.song().tracks_with_takes(song_.position());
  return song;
}

void SongLibrary::open(const SongFile& song) {
  apply_preset(song.sounds, controller_.tree());
  open_tracks(song);
  if (!song.unsaved) on_disk_ = finished();
}

void SongLibrary::open_tracks(const SongFile& song) {
  ++songs_opened_;
  name_ = song.sounds.name;
  on_disk_ = song.unsaved ? SongFile() : song;
  apply_song_settings(song, controller_.tree());
  song_.replace(song.tracks);
}

// In several turns: the song is read, a take that is being recorded ends and comes back, unsaved
// work is kept, and the new song's models are built. `plan` gives what reads it.
void SongLibrary::change_song(const std::string& address, const std::string& name,
                              const std::function<std::function<Import()>()>& plan) {
  const auto change = std::make_shared<Change>(controller_.tree());
  change->on_preset = presets_.loaded.add(
      [&edits = change->edits](const std::function<void()>& again) { edits.add(again); });
  song_.in_turn(address, [this, address, plan, change] {
    const auto found = std::make_shared<Import>();
    Task reading{.address = address, .lane = Lane::song};
    reading.work = [found, read = plan()] { *found = read(); };
    reading.done = [this, change, found] {
      change->next = std::move(*found);
      song_.move(dsp::SongMove::halt);
    };
    reading.blocks = waits_for(change);
    song_.run_in_turn(std::move(reading));
  });
  song_.in_turn(address, [this, address, change] { shelve_unsaved(address, change); });
  song_.in_turn(address, [this, address, name, change] {
    if (!change->next) return;
    for (const std::string& notice : change->next->notices)
      controller_.noticed.emit(address, notice);
    change->edits.load_and_redo([&] { open(change->next->song); });
    if (!name.empty()) loaded.emit(name);
    if (!controller_.background().started()) return;
    controller_.flush();
    if (controller_.background().is_loading())
      song_.run_in_turn({.address = address, .lane = Lane::build, .work = [] {}});
  });
}

// A player may go on changing presets and pedals, but no answer may be about the old song.
std::function<bool(const Message&)> SongLibrary::waits_for(const std::shared_ptr<Change>& change) {
  return [change, &tree = controller_.tree()](const Message& message) {
    if (is_read(tree, message)) return !change->edits.settles(message);
    if (message.address == "/preset/save") return true;
    return !message.address.starts_with("/preset/") && !message.address.ends_with("/preset");
  };
}

void SongLibrary::shelve_unsaved(const std::string& address,
                                 const std::shared_ptr<Change>& change) {
  const SongFile old = finished();
  if (!change->next || !old.unsaved) return;
  const auto next = std::make_shared<Import>(*std::exchange(change->next, std::nullopt));
  const auto name = std::make_shared<std::string>();
  const auto names = std::make_shared<FolderListing::Names>();
  const auto shelve = [folder = folder_, old, name, names] {
    try {
      *name = folder.shelve(old);
    } catch (const Error& error) {
      throw Error(std::string("the unsaved song stays, as it cannot be kept: ") + error.what());
    }
    *names = folder.names();
  };
  song_.run_in_turn({.address = address,
                     .lane = Lane::song,
                     .work = shelve,
                     .done =
                         [=, this] {
                           controller_.noticed.emit(address,
                                                    "the unsaved song is kept as " + *name);
                           list_.update(std::move(*names));
                           on_disk_ = old;
                           change->next = std::move(*next);
                         },
                     .blocks = waits_for(change)});
}

// The recorder goes on meanwhile. A load comes after it in the same lane.
void SongLibrary::save(const std::string& name) {
  SongFile song = current();
  song.sounds.name = name;
  song.unsaved = false;
  const auto names = std::make_shared<FolderListing::Names>();
  controller_.background().run(
      {.address = "/song/save",
       .lane = Lane::song,
       .work =
           [folder = folder_, name, song, names] {
             folder.write(name, song);
             *names = folder.names();
           },
       .done =
           [this, song, names, opened = songs_opened_] {
             list_.update(std::move(*names));
             if (opened != songs_opened_) return;
             name_ = song.sounds.name;
             on_disk_ = song;
             saved.emit();
           },
       .blocks = [](const Message& message) { return message.address == "/song/name"; },
       .ended = [this, name] { coming_.extract(name); }});
  saving.emit(name);
}

void SongLibrary::remove(const std::string& name) {
  const auto names = std::make_shared<FolderListing::Names>();
  controller_.background().run(
      {.address = "/song/delete",
       .lane = Lane::song,
       .work =
           [folder = folder_, name, names] {
             folder.remove(name);
             *names = folder.names();
           },
       .done =
           [this, name, names] {
             list_.update(std::move(*names));
             deleted.emit(name);
             if (name != name_) return;
             on_disk_ = {};
             saved.emit();
           },
       .blocks = [](const Message& message) { return message.address == "/song/list"; }});
}

}  // namespace sackbut::config

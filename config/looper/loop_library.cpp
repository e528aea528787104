#include "config/looper/loop_library.h"

#include <algorithm>
#include <array>

#include "config/control/engine_controller.h"
#include "config/looper/loop_files.h"
#include "config/looper/looper_section.h"
#include "config/song/song_library.h"
#include "midi/files/text.h"

namespace sackbut::config {
namespace {

bool has_audio_ending(const Path& name) {
  constexpr std::array<std::string_view, 6> kEndings = {".wav",  ".flac", ".aif",
                                                        ".aiff", ".ogg",  ".mp3"};
  return std::ranges::count(kEndings, midi::lower_case(name.extension().string())) > 0;
}

// Those that end in .wav go without it.
FolderListing::Names loop_names(const Path& folder) {
  FolderListing::Names names;
  std::error_code fault;
  for (std::filesystem::directory_iterator entry(folder, fault), end; entry != end;
       entry.increment(fault)) {
    const Path name = entry->path().filename();
    if (name.string().starts_with('.') || !has_audio_ending(name)) continue;
    const bool plain = name.extension() == ".wav" && !has_audio_ending(name.stem());
    names.push_back((plain ? name.stem() : name).string());
  }
  std::ranges::sort(names);
  return names;
}

Path existing_loop(const Path& folder, const std::string& name) {
  Path path = folder / (has_audio_ending(name) ? name : name + ".wav");
  if (std::error_code ignored; std::filesystem::exists(path, ignored)) return path;
  const auto known = loop_names(folder);
  throw Error(
      "there is no loop called " + in_quotes(name) +
      (known.empty() ? " in " + folder.string() : "; the nearest is " + nearest(name, known)));
}

}  // namespace

LoopLibrary::LoopLibrary(EngineController& controller, LooperSection& looper, SongLibrary& songs)
    : controller_(controller),
      looper_(looper),
      folder_(controller.folders().data / "loops"),
      list_(controller.background(), Lane::read,
            [folder = folder_] { return loop_names(folder); }) {
  const auto add_named = [&](const std::string& address, std::string_view help, auto use) {
    controller.tree().add_request(address, "s", help, [use](const Arguments& name) {
      check_plain_name(to_text(name));
      use(to_text(name));
    });
  };
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    add_named(loop_address(index) + "/save", "A name to save the loop under, as a WAV file",
              [this, index](const std::string& name) { save(index, name); });
    add_named(loop_address(index) + "/load", "The name of an audio file in the loops folder",
              [this, index](const std::string& name) { load(index, name); });
  }
  add_named("/looper/delete", "The name of a saved loop to delete",
            [this](const std::string& name) {
              change_folder("/looper/delete", [folder = folder_, name] {
                const Path path = existing_loop(folder, name);
                if (std::error_code fault; !std::filesystem::remove(path, fault))
                  throw Error(path.string() + ": cannot delete it: " + fault.message());
              });
            });
  controller.tree().add_reading("/looper/list", "s*", "What a loop can load",
                                [this] { return list_.read(); });
  watches_ = {songs.saving.add([this](const std::string& name) { save_with_song(name); }),
              songs.loaded.add([this](const std::string& name) { load_with_song(name); }),
              songs.deleted.add([this](const std::string& name) {
                controller_.background().run(
                    {.address = "/song/delete",
                     .lane = Lane::song,
                     .work = [folder = folder_of_song(name)] { write_song_loops(folder, {}); }});
              })};
}

void LoopLibrary::change_folder(const std::string& address, std::function<void()> change) {
  const auto names = std::make_shared<FolderListing::Names>();
  controller_.background().run(
      {.address = address,
       .lane = Lane::song,
       .work =
           [folder = folder_, change = std::move(change), names] {
             change();
             *names = loop_names(folder);
           },
       .done = [this, names] { list_.update(std::move(*names)); },
       .blocks = [](const Message& message) { return message.address == "/looper/list"; }});
}

void LoopLibrary::save(std::size_t index, const std::string& name) {
  const dsp::SharedLoop audio = looper_.loop(index).snapshot();
  if (!audio) throw Error("the loop is empty");
  const bool is_wav = midi::lower_case(name).ends_with(".wav");
  if (!is_wav && has_audio_ending(name)) throw Error("a loop is saved as a .wav file");
  change_folder(loop_address(index) + "/save",
                [audio, path = folder_ / (is_wav ? name : name + ".wav")] {
                  make_folder(path.parent_path());
                  write_loop(path, *audio);
                });
}

void LoopLibrary::load(std::size_t index, const std::string& name) {
  const auto audio = std::make_shared<dsp::SharedLoop>();
  controller_.background().run(
      {.address = loop_address(index) + "/load",
       .lane = Lane::song,
       .work =
           [folder = folder_, name, audio, room = looper_.room_for_a_file()] {
             *audio =
                 std::make_shared<dsp::LoopAudio>(read_loop(existing_loop(folder, name), room));
           },
       .done = [this, index, audio] { looper_.replace(index, std::move(*audio)); },
       .blocks = [folder = loop_address(index)](
                     const Message& message) { return is_within(message.address, folder); }});
}

Path LoopLibrary::folder_of_song(const std::string& name) const {
  return controller_.folders().songs / (name + ".loops");
}

void LoopLibrary::save_with_song(const std::string& name) {
  SongLoops loops;
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    loops.audio.at(index) = looper_.loop(index).snapshot();
    for (const dsp::Parameter& parameter : dsp::kLoopParameters) {
      loops.settings.at(index).push_back(
          controller_.tree().value(loop_address(index) + '/' + std::string(parameter.name)));
    }
  }
  // Loops that could not be loaded with the song must not go when it is saved again.
  const bool unread = unread_.contains(name);
  if (unread && loops.empty()) return;
  unread_.erase(name);
  const auto write = [folder = folder_of_song(name), loops, unread] {
    if (unread) set_aside(folder);
    write_song_loops(folder, loops);
  };
  controller_.background().run({.address = "/song/save", .lane = Lane::song, .work = write});
}

// A song without loops leaves them as they are.
void LoopLibrary::load_with_song(const std::string& name) {
  const auto loops = std::make_shared<SongLoops>();
  unread_.insert(name);
  const auto take_up = [this, name, loops] {
    unread_.erase(name);
    for (std::size_t index = 0; index < dsp::kLoops && !loops->empty(); ++index) {
      looper_.replace(index, loops->audio.at(index));
      const std::vector<float>& values = loops->settings.at(index);
      for (std::size_t each = 0; each < values.size(); ++each) {
        controller_.tree().set(
            loop_address(index) + '/' + std::string(dsp::kLoopParameters.at(each).name),
            values[each]);
      }
    }
  };
  controller_.background().run(
      {.address = "/song/load",
       .lane = Lane::song,
       .work = [folder = folder_of_song(name), loops,
                room = looper_.room_for_a_file()] { *loops = read_song_loops(folder, room); },
       .done = take_up,
       .blocks =
           [](const Message& message) {
             return is_within(message.address, "/looper") || message.address == "/song/save";
           }});
}

}  // namespace sackbut::config

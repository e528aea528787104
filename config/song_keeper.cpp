#include "config/song_keeper.h"

#include "config/rig.h"
#include "config/song_library.h"
#include "config/song_section.h"

namespace sackbut::config {
namespace {

constexpr std::chrono::seconds kSettingDelay{1};
constexpr std::chrono::seconds kTakeDelay{5};
constexpr std::chrono::seconds kSongRetryDelay{10};

// Each write is of the whole song, so a long one is written less often, to spare an SD card.
constexpr std::size_t kEventsPerSecondOfDelay = 5000;

}  // namespace

SongKeeper::SongKeeper(Rig& rig) : rig_(rig), file_(rig.folders().state / "current.song") {
  const auto at_once = [this] { write_within({}); };
  watches_ = {rig.song().edited.add(at_once), rig.songs().saved.add(at_once),
              rig.tree().changed.add([this](const Node& node) {
                if (node.address.starts_with("/song/") && node.name() != "position" &&
                    node.name() != "arm") {
                  write_within(kSettingDelay);
                }
              })};
}

std::vector<std::string> SongKeeper::restore(bool take_up) {
  if (std::error_code ignored; !std::filesystem::exists(file_, ignored)) return {};
  try {
    const SongFile song = read_song(file_);
    if (take_up) {
      rig_.songs().open_tracks(song);
      due_.reset();
      return {};
    }
    if (!song.unsaved) return {};
    const std::string name = rig_.songs().shelve(song);
    write_within({});
    return {"the unsaved song is kept as " + name};
  } catch (const Error& error) {
    return {"the working copy of the song is set aside as " + set_aside(file_).string() + ": " +
            error.what()};
  }
}

void SongKeeper::write_within(Clock::duration delay) {
  due_ = std::min(due_.value_or(Clock::time_point::max()), Clock::now() + delay);
}

void SongKeeper::poll() {
  writer_.poll();
  if (const midi::Song& song = rig_.song().song(); !due_ && song.events_in_takes() > 0) {
    const std::size_t events = midi::event_count(song.tracks()) + song.events_in_takes();
    write_within(kTakeDelay + std::chrono::seconds(events / kEventsPerSecondOfDelay));
  }
  if (due_ && !writing_ && Clock::now() >= *due_) write();
}

void SongKeeper::finish() {
  if (due_ || rig_.song().song().events_in_takes() > 0) write();
  writer_.finish();
}

void SongKeeper::write() {
  due_.reset();
  writing_ = true;
  const auto job = [file = file_, copy = rig_.songs().finished(), song = rig_.song().song(),
                    position = rig_.song().position()]() mutable {
    copy.tracks = song.tracks_with_takes(position);
    copy.unsaved = copy.unsaved || song.events_in_takes() > 0;
    make_folder(file.parent_path());
    write_file(file, write_song(copy));
  };
  writer_.run(job, [this](const std::string& error) {
    writing_ = false;
    if (!error.empty()) write_within(kSongRetryDelay);
    if (std::exchange(last_error_, error) != error && !error.empty())
      rig_.failed.tell("/song", "the song is only in memory: " + error);
  });
}

}  // namespace sackbut::config

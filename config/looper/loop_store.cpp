#include "config/looper/loop_store.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>
#include <vector>

#include "config/looper/loop_files.h"
#include "config/storage/document.h"

namespace sackbut::config {
namespace {

using dsp::LoopChunk;

constexpr std::string_view kSlotsStart =
    "# The sound of sackbut's loops; see loops.yaml.\nformat: 1\n";
constexpr std::size_t kSlotsOffset = 4096;
constexpr std::size_t kMostListBytes = 4 << 20;
constexpr double kMostSlots = 1 << 20;

// A slot holds the floats of the left side, and then as many of the right.
class SlotFile {
 public:
  SlotFile(Path path, bool writes)
      : path_(std::move(path)),
        verb_(writes ? "write" : "read"),
        descriptor_(open(path_.c_str(), (writes ? O_RDWR | O_CREAT : O_RDONLY) | O_CLOEXEC, 0666)) {
    check(descriptor_ >= 0);
  }
  SlotFile(const SlotFile&) = delete;
  SlotFile& operator=(const SlotFile&) = delete;
  ~SlotFile() { close(descriptor_); }

  void write_start() { write_at(0, kSlotsStart); }
  void check_start() {
    std::string start(kSlotsStart.size(), ' ');
    read_at(0, start);
    if (start != kSlotsStart) throw Error(path_.string() + ": it does not hold loops of format 1");
  }

  void write(std::size_t slot, const dsp::LoopAudio& audio, std::size_t chunk) {
    const dsp::StereoBlock block = block_for(audio, chunk);
    audio.read(static_cast<dsp::Frames>(chunk) * LoopChunk::kFrames, block);
    const auto bytes = bytes_for(block);
    write_at(offset_of(slot), {bytes.data(), bytes.size()});
  }
  void read(std::size_t slot, dsp::LoopAudio& audio, std::size_t chunk) {
    const dsp::StereoBlock block = block_for(audio, chunk);
    read_at(offset_of(slot), bytes_for(block));
    admit_samples(block);
    audio.write(static_cast<dsp::Frames>(chunk) * LoopChunk::kFrames, block);
  }

  void sync() { check(fdatasync(descriptor_) == 0 || errno == EINVAL); }
  void keep_only(std::size_t slots) {
    if (lseek(descriptor_, 0, SEEK_END) > offset_of(slots))
      check(ftruncate(descriptor_, offset_of(slots)) == 0);
  }

 private:
  static off_t offset_of(std::size_t slot) {
    return static_cast<off_t>(kSlotsOffset + slot * LoopChunk::kBytes);
  }
  static std::span<char> bytes_for(dsp::StereoBlock block) {
    return {reinterpret_cast<char*>(block.left), 2 * block.frames * sizeof(float)};
  }
  dsp::StereoBlock block_for(const dsp::LoopAudio& audio, std::size_t chunk) {
    const auto frames = static_cast<std::size_t>(std::min(
        LoopChunk::kFrames, audio.length() - static_cast<dsp::Frames>(chunk) * LoopChunk::kFrames));
    return {samples_.data(), samples_.data() + frames, frames};
  }
  void check(bool done) const {
    if (done) return;
    const std::string reason = std::generic_category().message(errno);
    throw Error(path_.string() + ": cannot " + verb_ + " it: " + reason);
  }
  void write_at(off_t offset, std::string_view bytes) const {
    while (!bytes.empty()) {
      const ssize_t count = pwrite(descriptor_, bytes.data(), bytes.size(), offset);
      check(count > 0);
      bytes.remove_prefix(static_cast<std::size_t>(count));
      offset += count;
    }
  }
  void read_at(off_t offset, std::span<char> bytes) const {
    const ssize_t count = pread(descriptor_, bytes.data(), bytes.size(), offset);
    check(count >= 0);
    if (count < std::ssize(bytes)) throw Error(path_.string() + ": it is cut short");
  }

  Path path_;
  const char* verb_;
  std::vector<float> samples_ = std::vector<float>(2 * LoopChunk::kFrames);
  int descriptor_;
};

const Entry::Member& required_key(const Entry& map, std::string_view key) {
  const Entry::Member* member = map.find(key);
  if (member == nullptr) map.refuse(map.line, key, "it is missing");
  return *member;
}

std::int64_t whole_number(const Entry& map, const Entry::Member& member, std::string_view text,
                          double least, double most) {
  const double number = parse_number(text).value_or(-1);
  if (number < least || number > most || number != std::floor(number))
    map.refuse(member.line, member.key, in_quotes(text) + " is out of range");
  return static_cast<std::int64_t>(number);
}

dsp::LoopAudio silent_loop(const Entry& map) {
  const auto number = [&](std::string_view key, double least, double most) {
    const Entry::Member& member = required_key(map, key);
    return whole_number(map, member, text_of(map, member), least, most);
  };
  dsp::LoopAudio audio(
      static_cast<double>(number("rate", dsp::kMinSampleRate, dsp::kMaxSampleRate)));
  const double shortest = 0.9 * dsp::kShortestLoopSeconds * audio.sample_rate();
  const auto frames =
      number("frames", shortest, 4 * dsp::kLongestLoopSeconds * audio.sample_rate());
  audio.resize(frames,
               static_cast<int>(number("cycles", 1, static_cast<double>(frames) / shortest)));
  return audio;
}

// A dash stands for a chunk of silence.
std::string list_entry(std::size_t index, const dsp::LoopAudio& audio, const auto& slot_for) {
  std::vector<std::string> slots(audio.chunks().size(), "-");
  for (std::size_t chunk = 0; chunk < slots.size(); ++chunk) {
    if (audio.chunks()[chunk]) slots[chunk] = std::to_string(slot_for(audio, chunk));
  }
  return std::to_string(index + 1) +
         ":\n  rate: " + std::to_string(std::lround(audio.sample_rate())) +
         "\n  frames: " + std::to_string(audio.length()) +
         "\n  cycles: " + std::to_string(audio.cycles()) + "\n  slots: \"" + joined(slots) + "\"\n";
}

}  // namespace

LoopStore::Loops LoopStore::read() {
  Loops loops;
  if (std::error_code ignored; !std::filesystem::exists(list_, ignored)) return loops;
  const auto document = read_document(list_, kMostListBytes);
  check_format(*document, kLoopFormat);
  required_key(*document, "complete");
  SlotFile file(audio_, false);
  file.check_start();
  Slots found;
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    const Entry::Member* loop = document->find(std::to_string(index + 1));
    if (loop == nullptr) continue;
    const Entry& map = *loop->value;
    dsp::LoopAudio audio = silent_loop(map);
    const Entry::Member& member = required_key(map, "slots");
    const auto words = split(text_of(map, member));
    if (words.size() != audio.chunks().size())
      map.refuse(member.line, "slots", "they do not add up to the frames");
    for (std::size_t chunk = 0; chunk < words.size(); ++chunk) {
      if (words[chunk] == "-") continue;
      const auto slot =
          static_cast<std::size_t>(whole_number(map, member, words[chunk], 0, kMostSlots));
      file.read(slot, audio, chunk);
      // A slot of silence makes no chunk, and is held under an id that none has.
      found[audio.chunks()[chunk] ? audio.chunks()[chunk]->id() : ~slot] = slot;
    }
    loops.at(index) = std::make_shared<dsp::LoopAudio>(std::move(audio));
  }
  slots_ = std::move(found);
  knows_list_ = true;
  return loops;
}

void LoopStore::write(const Loops& loops) {
  std::error_code ignored;
  if (std::ranges::count(loops, nullptr) == std::ssize(loops)) {
    for (const Path& path : {list_, audio_}) std::filesystem::remove(path, ignored);
    slots_.clear();
    return;
  }
  make_folder(list_.parent_path());
  if (!knows_list_ || !std::filesystem::exists(audio_, ignored)) {
    std::filesystem::remove(list_, ignored);
    slots_.clear();
  }
  SlotFile file(audio_, true);
  if (slots_.empty()) file.write_start();
  std::set<std::size_t> taken;
  for (const auto& [id, slot] : slots_) taken.insert(slot);

  Slots named;
  std::size_t next = 0, end = 0;
  const auto slot_for = [&](const dsp::LoopAudio& audio, std::size_t chunk) {
    const std::uint64_t id = audio.chunks()[chunk]->id();
    const auto known = slots_.find(id);
    while (taken.contains(next)) ++next;
    const std::size_t slot = known != slots_.end() ? known->second : next++;
    if (known == slots_.end()) file.write(slot, audio, chunk);
    end = std::max(end, slot + 1);
    return named[id] = slot;
  };
  std::string text =
      "# The loops of sackbut, which rewrites this file.\nformat: " + std::to_string(kLoopFormat) +
      '\n';
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    if (loops.at(index)) text += list_entry(index, *loops.at(index), slot_for);
  }
  file.sync();
  write_file(list_, text + "complete: true\n");
  slots_ = std::move(named);
  knows_list_ = true;
  file.keep_only(end);
}

Path LoopStore::set_aside() {
  config::set_aside(audio_);
  return config::set_aside(list_);
}

}  // namespace sackbut::config

#include "config/storage/file_library.h"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <utility>

#include "config/tree/error.h"
#include "config/tree/words.h"
#include "dsp/effects/effect.h"
#include "dsp/soundfont/sound_font.h"
#include "midi/files/text.h"

namespace sackbut::config {
namespace {

constexpr std::size_t kMostRecentFiles = 16;
constexpr std::size_t kMostRecentBytes = 32 << 20;
constexpr int kDeepestSubfolder = 8;  // also ends a loop of links

std::string without_ending(const Path& file) { return Path(file).replace_extension().string(); }

// Changes when the file does, and is the same by any link. Throws for a pipe, which would hold up
// the loader for ever.
std::string version_of(const Path& path) {
  struct stat file {};
  if (stat(path.c_str(), &file) != 0)
    throw Error("cannot read it: " + std::generic_category().message(errno));
  if (!S_ISREG(file.st_mode)) throw Error("it is not a plain file");
  return std::to_string(file.st_dev) + ' ' + std::to_string(file.st_ino) + ' ' +
         std::to_string(file.st_size) + ' ' + std::to_string(file.st_ctim.tv_sec) + '.' +
         std::to_string(file.st_ctim.tv_nsec);
}

std::vector<Path> files_below(const Path& folder, const dsp::FileParameter& kind) {
  using std::filesystem::directory_options;
  std::vector<Path> found;
  std::error_code fault, ignored;
  std::filesystem::recursive_directory_iterator each(
      folder,
      directory_options::follow_directory_symlink | directory_options::skip_permission_denied,
      fault);
  for (; !fault && each != std::filesystem::recursive_directory_iterator(); each.increment(fault)) {
    const Path& path = each->path();
    const bool hidden = path.filename().string().starts_with('.');
    if (hidden || each.depth() >= kDeepestSubfolder) each.disable_recursion_pending();
    if (!hidden &&
        std::ranges::count(kind.endings, midi::lower_case(path.extension().string())) > 0 &&
        each->is_regular_file(ignored))
      found.push_back(path.lexically_relative(folder));
  }
  std::ranges::sort(found, {}, [](const Path& path) {
    return std::pair(midi::lower_case(path.string()), path.string());
  });
  return found;
}

}  // namespace

std::vector<const dsp::FileParameter*> file_kinds() {
  std::vector<const dsp::FileParameter*> kinds;
  for (const dsp::EffectType& type : dsp::effect_types()) {
    if (type.file != nullptr) kinds.push_back(type.file);
  }
  kinds.push_back(&dsp::sound_font_file());
  return kinds;
}

// The user's own come first, and hide the system's of the same names.
std::vector<FileLibrary::Listed> FileLibrary::files(const dsp::FileParameter& kind) const {
  std::vector<Path> folders(kind.system_folders.begin(), kind.system_folders.end());
  if (!data_folder_.empty()) folders.insert(folders.begin(), data_folder_ / kind.folder);
  std::vector<Listed> found;
  std::set<Path> seen;
  for (const Path& folder : folders) {
    for (const Path& name : files_below(folder, kind)) {
      if (seen.insert(name).second) found.push_back({folder, name});
    }
  }
  return found;
}

std::vector<std::string> FileLibrary::names(const dsp::FileParameter& kind) const {
  std::vector<std::string> all(kind.built_ins.begin(), kind.built_ins.end());
  const std::vector<Listed> found = files(kind);
  std::multiset<std::string> bare(all.begin(), all.end());
  for (const auto& [folder, file] : found) bare.insert(without_ending(file));
  for (const auto& [folder, file] : found)
    all.push_back(bare.count(without_ending(file)) > 1 ? file.string() : without_ending(file));
  return all;
}

Path FileLibrary::find(const dsp::FileParameter& kind, const std::string& name) const {
  if (name.starts_with('/')) return name;
  const std::vector<Listed> found = files(kind);
  for (const bool exact : {true, false}) {
    const auto is_name = [&](const std::string& text) {
      return exact ? text == name : midi::lower_case(text) == midi::lower_case(name);
    };
    for (const bool whole : {true, false}) {
      for (const auto& [folder, file] : found) {
        if (is_name(whole ? file.string() : without_ending(file))) return folder / file;
      }
    }
  }
  std::string fault =
      "there is no file called " + in_quotes(name) + " in " + (data_folder_ / kind.folder).string();
  if (!kind.system_folders.empty()) fault += " or the system's folders";
  if (name == kind.initial && !kind.initial_comes_from.empty())
    throw Error(fault + "; it comes with " + std::string(kind.initial_comes_from));
  const auto known = names(kind);
  throw Error(fault + (known.empty() ? "" : "; the nearest is " + nearest(name, known)));
}

std::shared_ptr<const dsp::FileData> FileLibrary::read(const dsp::FileParameter& kind,
                                                       const std::string& name) {
  if (name.empty()) return nullptr;
  const bool built_in = std::ranges::count(kind.built_ins, midi::lower_case(name)) > 0;
  const std::string source = built_in ? midi::lower_case(name) : find(kind, name).string();
  try {
    const std::string identity =
        std::string(kind.folder) + ' ' + (built_in ? source : version_of(source));
    auto data = in_memory(identity);
    if (!data) data = kind.read(source);
    remember(identity, {&kind, data});
    return data;
  } catch (const std::runtime_error& error) {
    throw Error(source + ": " + error.what());
  }
}

std::shared_ptr<const dsp::FileData> FileLibrary::in_memory(const std::string& identity) {
  const std::lock_guard lock(mutex_);
  std::erase_if(loaded_, [](const auto& each) { return each.second.expired(); });
  const auto found = loaded_.find(identity);
  return found != loaded_.end() ? found->second.lock() : nullptr;
}

// The latest of each kind stays whatever its size, so that going back to a piano waits for nothing.
void FileLibrary::remember(const std::string& identity, const Recent& recent) {
  std::vector<Recent> before;  // freed after the lock
  const std::lock_guard lock(mutex_);
  loaded_[identity] = recent.data;
  before = std::exchange(recent_, {recent});
  std::size_t bytes = 0;
  for (const Recent& each : before) {
    if (each.data == recent.data) continue;
    if (std::ranges::count(recent_, each.kind, &Recent::kind) > 0) {
      if (recent_.size() >= kMostRecentFiles || bytes + each.data->bytes() > kMostRecentBytes)
        continue;
      bytes += each.data->bytes();
    }
    recent_.push_back(each);
  }
}

void FileLibrary::check_name(const dsp::FileParameter& kind, const std::string& name) const {
  if (name.empty() || trusted_.contains(name)) return;
  const auto parts = split(name, "/");
  if (name.starts_with('/') || std::ranges::count(parts, "..") > 0) {
    throw Error(in_quotes(name) + " is a path; expected the name of a file in " +
                (data_folder_ / kind.folder).string());
  }
}

}  // namespace sackbut::config

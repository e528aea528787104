#pragma once

#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "config/storage/files.h"
#include "dsp/effects/file_parameter.h"

namespace sackbut::config {

// Every kind of file that a parameter can name.
std::vector<const dsp::FileParameter*> file_kinds();

// The files that are played, such as captures, cabinet responses and SoundFonts, by their names.
class FileLibrary {
 public:
  explicit FileLibrary(Path data_folder) : data_folder_(std::move(data_folder)) {}

  // Any thread. The built-ins, then the files. An ending is given only where two files need it.
  std::vector<std::string> names(const dsp::FileParameter& kind) const;
  // Any thread. Where the file of a name is. Throws Error if there is none.
  Path find(const dsp::FileParameter& kind, const std::string& name) const;

  // One thread at a time for each kind. `name` is a built-in, a name within the kind's folders, an
  // absolute path, or empty, which gives null. A file that is in use is shared, and recent ones are
  // kept. Throws Error, naming the file and the cause.
  std::shared_ptr<const dsp::FileData> read(const dsp::FileParameter& kind,
                                            const std::string& name);

  // Control thread. The network may name only what lies in the folder, and those paths that the
  // command line or a stored file has named. `check_name` throws Error for anything else.
  void trust(const std::string& path) { trusted_.insert(path); }
  void check_name(const dsp::FileParameter& kind, const std::string& name) const;

 private:
  struct Recent {
    const dsp::FileParameter* kind;
    std::shared_ptr<const dsp::FileData> data;
  };
  struct Listed {
    Path folder, name;
  };

  std::vector<Listed> files(const dsp::FileParameter& kind) const;
  std::shared_ptr<const dsp::FileData> in_memory(const std::string& identity);
  void remember(const std::string& identity, const Recent& recent);

  Path data_folder_;
  std::set<std::string> trusted_;
  std::mutex mutex_;  // for these two
  std::map<std::string, std::weak_ptr<const dsp::FileData>> loaded_;
  std::vector<Recent> recent_;  // the latest first
};

}  // namespace sackbut::config

#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "dsp/core/handover.h"
#include "dsp/core/isa.h"

namespace sackbut::dsp {

// What a file holds. It never changes, so effects share it and the loader keeps recent ones.
class FileData {
 public:
  virtual ~FileData() = default;
  // Roughly the memory that it takes.
  virtual std::size_t bytes() const = 0;
};

// The effect that a file is being prepared for.
struct FileSetup {
  double sample_rate = 0;
  Isa isa = Isa::c;
  std::span<const float> values;  // of the effect's parameters
};

struct PreparedFile {
  std::unique_ptr<Handover> object;  // for Effect::install
  std::string notice;                // what the user should know, though the file plays
};

// A parameter that names a file, such as a capture. Both functions run on the loader's thread, and
// throw std::runtime_error with the cause; the loader adds the file's name.
struct FileParameter {
  std::string_view name;
  std::string_view help;
  std::string_view folder;                      // in the data folder, and under /files
  std::span<const std::string_view> endings;    // in lower case, with the dot
  std::span<const std::string_view> built_ins;  // names that need no file
  std::string_view initial;                     // one of those, or empty for none
  std::span<const std::string_view> shaped_by;  // parameters whose change needs a new `prepare`

  // `source` is an absolute path, or the name of a built-in.
  std::shared_ptr<const FileData> (*read)(const std::string& source) = nullptr;
  // `data` is null when the parameter names no file.
  PreparedFile (*prepare)(const std::shared_ptr<const FileData>& data,
                          const FileSetup& setup) = nullptr;

  std::span<const std::string_view> system_folders;  // where else to look
  std::string_view initial_comes_from;               // if the initial file is the system's
  std::size_t most_upload_bytes = 32 << 20;
};

}  // namespace sackbut::dsp

#pragma once

#include <optional>
#include <string>

#include "config/storage/file_library.h"
#include "osc/http/http_message.h"

namespace sackbut::osc {

// A capture, response or font on its way into its folder. It is written under a hidden name, and
// takes its own only after it has been read. All but the constructor use the disk, and are for one
// thread at a time.
class Upload {
 public:
  // Throws config::Error for a name that is not plain, or has none of the kind's endings.
  Upload(const config::Path& data_folder, const dsp::FileParameter& kind, const std::string& name,
         std::uint64_t bytes, bool may_replace);

  // A fault is kept for `finish`, since a browser reads no reply until it has sent everything.
  void write(std::string_view bytes);
  HttpReply finish();
  void discard() { file_.reset(); }

 private:
  void open();
  std::optional<HttpReply> objection() const;
  HttpReply commit();

  config::FileLibrary library_;
  const dsp::FileParameter& kind_;
  config::Path target_;
  std::uint64_t bytes_;
  bool may_replace_;
  std::optional<config::AtomicFile> file_;
  std::optional<HttpReply> refusal_;
};

}  // namespace sackbut::osc

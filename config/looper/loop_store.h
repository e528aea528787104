#pragma once

#include <array>
#include <cstdint>
#include <map>

#include "config/storage/files.h"
#include "dsp/looper/loop_audio.h"
#include "dsp/looper/looper_parameters.h"

namespace sackbut::config {

// The working copy of the loops. loops.audio is a row of slots with a chunk in each, and loops.yaml
// says which slots make up which loop. New chunks go to slots that the list on disk does not name,
// and then the list is replaced. So a crash leaves the last copy whole, and what has not changed is
// never written again. One thread at a time may use it, and its functions throw Error.
class LoopStore {
 public:
  using Loops = std::array<dsp::SharedLoop, dsp::kLoops>;

  explicit LoopStore(const Path& folder)
      : list_(folder / "loops.yaml"), audio_(folder / "loops.audio") {}

  Loops read();
  void write(const Loops& loops);
  // Renames both files, and returns where the list is.
  Path set_aside();

 private:
  using Slots = std::map<std::uint64_t, std::size_t>;  // by the chunk's id

  Path list_, audio_;
  Slots slots_;
  bool knows_list_ = false;  // whether `slots_` is what the list on disk names
};

}  // namespace sackbut::config

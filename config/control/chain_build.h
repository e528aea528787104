#pragma once

#include <optional>

#include "config/storage/file_library.h"
#include "config/tasks/preloader.h"
#include "dsp/effects/chain.h"

namespace sackbut::config {

// The slow half of a change to a chain. It holds copies of all that it needs, so any thread can
// run it.
struct ChainBuild {
  struct Item {
    dsp::EffectId id;
    bool fresh = false;               // the engine has no such effect yet
    std::optional<std::string> file;  // to be prepared
    std::vector<float> values;
    dsp::Isa isa = dsp::Isa::c;

    std::unique_ptr<dsp::Effect> effect;
    dsp::PreparedFile prepared;
    std::string fault;  // why the file could not be prepared
  };

  // A file's fault is kept in its item, and the rest is built all the same.
  void run(FileLibrary& library);
  // Takes what is ready, which `run` then leaves out. False if a file is still to be prepared.
  bool take_from(Preloader& preloader);
  // What `take_from` looks for.
  void add_preloads(FileLibrary& library, std::vector<Preload>& parts) const;

  double sample_rate = 0;
  std::vector<Item> items;
};

}  // namespace sackbut::config

#pragma once

#include "config/files.h"
#include "midi/score/score.h"

// MIDI files and SKINI scores on disk. Both functions throw std::runtime_error, naming the file.
namespace sackbut::daemon {

// By the name's ending.
bool is_score_name(const config::Path& path);

// By what the file holds, whatever its name.
midi::Score read_score(const config::Path& path);

void write_score(const config::Path& path, const midi::Score& score);

}  // namespace sackbut::daemon

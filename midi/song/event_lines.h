#pragma once

#include <array>
#include <string>
#include <string_view>
#include <vector>

#include "midi/song/song.h"

// A song's events as text, one a line: track, seconds, kind, number, value. Nothing is rounded.
namespace sackbut::midi {

// The fewest digits that read back the same.
std::string exact_text(double number);

void write_event_lines(const Tracks& tracks, std::string& text);

// Throws std::runtime_error, naming the line; `first_line` is the number of the first.
std::array<std::vector<TimedEvent>, kTracks> read_event_lines(std::string_view text,
                                                              std::size_t first_line);

}  // namespace sackbut::midi

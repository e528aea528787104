#pragma once

#include <array>
#include <cstdint>

#include "dsp/core/level.h"

namespace sackbut::dsp {

constexpr std::size_t kLoops = 4;

enum class LoopSync : std::uint8_t { off, first, bar };
inline constexpr std::array<std::string_view, 3> kLoopSyncs = {"off", "first", "bar"};

enum class LoopSource : std::uint8_t { mix, mic, input };
inline constexpr std::array<std::string_view, 3> kLoopSources = {"mix", "mic", "input"};

// clang-format off
inline constexpr std::array kLooperParameters = {
    choice("sync", kLoopSyncs, 1, "What loops start and end on: the press, the first loop's turn, or the bar line"),
    choice("source", kLoopSources, 0, "What is recorded: everything after /fx, or one strip after its level"),
    toggle("set_tempo", false, "The first loop sets the tempo"),
    number("extra_latency", 0, 0.2f, 0, Unit::seconds, Taper::linear, "What the converters add to the latency that JACK reports"),
    integer("memory_limit", 16, 8192, 1024, Unit::none, "The megabytes that loops and their undo steps may take; never more than half of the machine's"),
};

inline constexpr std::array kLoopParameters = {
    mixer_level("level", "The loop's level; -90 is silent"),
    number("pan", -1, 1, 0, Unit::none, Taper::linear, "From left to right"),
    amount("feedback", 1, "How much of the loop each pass of an overdub keeps; 0 replaces it"),
    toggle("reverse", false, "Plays the loop backwards, in time with the others"),
};
// clang-format on

}  // namespace sackbut::dsp

#pragma once

#include <array>

#include "dsp/core/parameter.h"

namespace sackbut::dsp {

constexpr int kDrumBank = 128;
constexpr int kFontPrograms = 128;

// Below /synth/N/soundfont.
// clang-format off
inline constexpr std::array kSoundFontParameters = {
    integer("bank", 0, kDrumBank, 0, Unit::none, "The font's bank; 128 holds the drum kits"),
    integer("program", 1, kFontPrograms, 1, Unit::none, "The sound in that bank, for the notes that follow"),
    number("gain", -24, 24, 0, Unit::decibels, Taper::linear, "Evens out a loud or a quiet font"),
    number("brightness", -6, 2, 0, Unit::octaves, Taper::linear, "Moves the font's own filters"),
    number("release", -4, 4, 0, Unit::none, Taper::linear, "Each step doubles the time that a note takes to die away"),
    toggle("midi_programs", false, "A MIDI program change picks the font's program, and no preset"),
};
// clang-format on

using SoundFontValues = Values<kSoundFontParameters>;

}  // namespace sackbut::dsp

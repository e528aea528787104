#pragma once

#include <memory>

#include "dsp/soundfont/sound_font.h"
#include "dsp/synth/patch.h"

namespace sackbut::dsp {

struct SoundFontPatch : Patch {
  std::shared_ptr<const SoundFont> font;
};

// The instrument `soundfont`. Any thread but the audio thread; throws std::runtime_error.
std::unique_ptr<SoundFontPatch> make_sound_font_patch(std::shared_ptr<const SoundFont> font,
                                                      double sample_rate, std::size_t slots);

}  // namespace sackbut::dsp

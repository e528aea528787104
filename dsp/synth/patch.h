#pragma once

#include <cstdint>
#include <memory>
#include <span>

#include "dsp/core/parameter.h"
#include "dsp/instruments/instrument.h"
#include "dsp/instruments/models.h"

namespace sackbut::dsp {

// An instrument as it is handed to a synth, with what the synth needs to turn its knobs by MIDI.
struct Patch : Handover {
  std::unique_ptr<Instrument> instrument;
  std::span<const Parameter> parameters;
  std::span<const int> controllers;  // for each parameter; 128 is aftertouch
  const ModelType* model = nullptr;  // null for the analog voice and a SoundFont
  bool stereo = false;
  std::uint8_t serial = 0;  // tells its reports from those of the patch before
};

}  // namespace sackbut::dsp

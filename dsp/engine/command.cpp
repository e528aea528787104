#include "dsp/core/command.h"

#include "dsp/effects/chain.h"
#include "dsp/engine/recorder.h"
#include "dsp/looper/loop_input.h"
#include "dsp/looper/loop_player.h"
#include "dsp/synth/patch.h"

namespace sackbut::dsp {

void abandon(const Command& command) noexcept {
  if (const auto* install = std::get_if<InstallPatch>(&command)) delete install->patch;
  if (const auto* install = std::get_if<InstallChain>(&command)) delete install->plan;
  if (const auto* install = std::get_if<InstallFile>(&command)) delete install->file;
  if (const auto* install = std::get_if<InstallTrack>(&command)) delete install->handover;
  if (const auto* install = std::get_if<InstallLoop>(&command)) delete install->plan;
  if (const auto* install = std::get_if<InstallLoopInput>(&command)) delete install->input;
}

}  // namespace sackbut::dsp

#include "dsp/command.h"

#include "dsp/effects/chain.h"
#include "dsp/recorder.h"
#include "dsp/synth/patch.h"

namespace sackbut::dsp {

void abandon(const Order& order) noexcept {
  if (const auto* install = std::get_if<InstallPatch>(&order)) delete install->patch;
  if (const auto* install = std::get_if<InstallChain>(&order)) delete install->plan;
  if (const auto* install = std::get_if<InstallTrack>(&order)) delete install->parcel;
}

}  // namespace sackbut::dsp

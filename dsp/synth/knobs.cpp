#include "dsp/synth/knobs.h"

#include <algorithm>

#include "dsp/core/taper.h"
#include "dsp/synth/analog_parameters.h"
#include "dsp/synth/sound_font_parameters.h"

namespace sackbut::dsp {

void Knobs::use(const Patch& patch) noexcept {
  static_assert(kAnalogParameters.size() <= kMostKnobs && kMaxModelControls <= kMostKnobs);
  patch_ = &patch;
  turns_ = {};
  wheel_ = control_for(patch.controllers, midi::cc::kModWheel);
  pressure_ = control_for(patch.controllers, kAftertouchController);
}

void Knobs::set(std::size_t index, float value) noexcept {
  patch_->instrument->set(index, value);
  if (index < turns_.size()) turns_[index].reset();
}

std::optional<std::size_t> Knobs::find(int controller) const noexcept {
  if (controller == midi::cc::kModWheel) return wheel_;
  if (controller == kAftertouchController) return pressure_;
  return patch_ != nullptr ? control_for(patch_->controllers, controller) : std::nullopt;
}

std::optional<std::size_t> Knobs::find(int controller, const SourceState& state) const noexcept {
  const bool presses = controller == kAftertouchController && has_usual_meaning(controller);
  if (state.general_midi && controller <= kAftertouchController && !presses) return std::nullopt;
  if (controller == midi::cc::kModWheel && state.wheel_range) return std::nullopt;
  return find(controller);
}

bool Knobs::chooses(int controller) const noexcept {
  const auto index = find(controller);
  return index && patch_->model != nullptr && patch_->model->choices[*index] > 0;
}

bool Knobs::has_usual_meaning(int controller) const noexcept {
  const auto index = find(controller);
  if (!index) return false;
  const std::string_view name = patch_->parameters[*index].name;
  return name == "vibrato" || name == "tremolo" || name == "pressure" || name == "agitation";
}

void Knobs::turn(std::size_t index, float value, midi::Source source) noexcept {
  const bool is_shaker_kind = patch_->controllers[index] == kShakerKindController;
  for (std::size_t other = 0; is_shaker_kind && other < patch_->parameters.size(); ++other) {
    if (other != index) turn_to(other, patch_->parameters[other].initial, source);
  }
  turn_to(index,
          patch_->model != nullptr ? patch_->model->from_controller(index, value)
                                   : value_at(patch_->parameters[index], value / 127),
          source);
}

void Knobs::turn_to(std::size_t index, float setting, midi::Source source) noexcept {
  note_turn(turns_[index], patch_->instrument->setting(index), source);
  patch_->instrument->set(index, setting);
  report(index, setting, false);
}

bool Knobs::choose_program(float program, const SourceState& state, midi::Source source) noexcept {
  constexpr auto kBank = SoundFontValues::index("bank");
  constexpr auto kProgram = SoundFontValues::index("program");
  if (patch_->parameters.data() != kSoundFontParameters.data() ||
      setting(SoundFontValues::index("midi_programs")) == 0)
    return false;
  // Bank select cannot reach the drums, so it does not lead away from them either.
  if (const auto bank = state.coarse_values[midi::cc::kBankSelect];
      bank && setting(kBank) != kDrumBank)
    turn_to(kBank, *bank, source);
  turn_to(kProgram, constrain(kSoundFontParameters[kProgram], program + 1), source);
  return true;
}

void Knobs::put_back(int controller, midi::Source source) noexcept {
  if (const auto index = find(controller)) restore(*index, source);
}

void Knobs::put_back_all(midi::Source source) noexcept {
  for (std::size_t index = 0; index < turns_.size(); ++index) restore(index, source);
}

void Knobs::restore(std::size_t index, midi::Source source) noexcept {
  if (!turns_[index] || turns_[index]->by != source) return;
  set(index, turns_[index]->before);
  report(index, setting(index), false);
}

void Knobs::show(int controller, std::optional<float> setting) noexcept {
  if (const auto index = find(controller))
    report(*index, setting.value_or(patch_->instrument->setting(*index)), true);
}

void Knobs::report(std::size_t index, float setting, bool performed) noexcept {
  outbox_.report(ParameterChanged{{Part::instrument, synth_, patch_->serial},
                                  static_cast<std::uint16_t>(index),
                                  setting,
                                  performed});
}

}  // namespace sackbut::dsp

// What each command from the control thread does.
#include "dsp/core/key.h"
#include "dsp/engine/engine.h"
#include "midi/system.h"

namespace sackbut::dsp {

Chain& Engine::edit_chain(std::uint8_t chain) noexcept {
  return chain == kMasterChain ? chain_ : strips_[chain].edit_chain();
}

void Engine::apply(const SetParameter& command, const Place& place) noexcept {
  const auto [part, unit, instance, chain] = command.target;
  switch (part) {
    case Part::synth:
      return synths_[unit].set(command.index, command.value);
    case Part::instrument:
      return synths_[unit].set_instrument_parameter(command.index, command.value);
    case Part::source_values:
      return synths_[unit].overrule(static_cast<SourceValue>(command.index));
    case Part::generator:
      return generator_.set(command.index, command.value);
    case Part::effect:
      return edit_chain(chain).set({unit, instance}, command.index, command.value);
    case Part::send:
      return send_.set(command.index, command.value);
    case Part::inputs:
      return inputs_.set(command.index, command.value);
    case Part::looper:
      return looper_.set(unit, command.index, command.value);
    case Part::master:
      return master_.set(command.index, command.value);
    case Part::tempo:
      return timekeeper_.set(command.index, command.value, frame_);
    case Part::key:
      set_key_parameter(context_.key, command.index, command.value);
      return tracker_.set_key(context_.key);
    case Part::tracker: {
      const int synth = tracker_.synth();
      tracked_.clear();
      tracker_.set(command.index, command.value, static_cast<std::uint32_t>(place.done), tracked_);
      for (const midi::Event& event : tracked_.events()) play_tracked(event, synth, place.cycle);
    }
  }
}

void Engine::apply(const PlayEvent& command, const Place& /*place*/) noexcept {
  Synth& synth = synths_[command.synth];
  if (!synth.in_zone(command.event)) return;
  const midi::Source source = synth.owner_of(command.event, command.source);
  recorder_.hear(command.synth, command.event, source);
  synth.play(command.event, source);
  if (command.event.type == midi::Type::note_on) looper_.hear_note(SoundPath::midi, frame_);
}

void Engine::apply(const InstallPatch& command, const Place& /*place*/) noexcept {
  synths_[command.synth].install(std::unique_ptr<Patch>(command.patch));
}

void Engine::apply(const InstallChain& command, const Place& /*place*/) noexcept {
  edit_chain(command.chain).adopt(std::unique_ptr<ChainPlan>(command.plan));
}

void Engine::apply(const InstallFile& command, const Place& /*place*/) noexcept {
  const auto [part, type, instance, chain] = command.effect;
  edit_chain(chain).install({type, instance}, std::unique_ptr<Handover>(command.file));
}

void Engine::apply(const ConfigureSong& command, const Place& /*place*/) noexcept {
  timekeeper_.apply(command, frame_);
}

void Engine::apply(const UseIsa& command, const Place& /*place*/) noexcept {
  switch (command.family) {
    case KernelFamily::oscillator:
      isas_.oscillator = command.isa;
      generator_.use_isa(command.isa);
      break;
    case KernelFamily::filter:
      isas_.filter = command.isa;
      break;
    case KernelFamily::amplifier:
      isas_.amplifier = command.isa;
      break;
    case KernelFamily::pitch:
      return tracker_.use_isa(command.isa);
    case KernelFamily::effect:
      if (command.effect_type == send_.effect_type()) send_.use_isa(command.isa);
      for (Strip& strip : strips_) strip.use_isa(command.effect_type, command.isa);
      return chain_.use_isa(command.effect_type, command.isa);
  }
  for (Synth& synth : synths_) synth.use_isas(isas_);
}

void Engine::apply(const Panic& /*command*/, const Place& place) noexcept {
  tracked_.clear();
  tracker_.stop(static_cast<std::uint32_t>(place.done), tracked_);
  for (const midi::Event& event : tracked_.events())
    play_tracked(event, tracker_.synth(), place.cycle);
  recorder_.halt();
  for (Synth& synth : synths_) synth.panic();
  send_.clear();
  for (std::uint8_t chain = 0; chain <= kMasterChain; ++chain) edit_chain(chain).clear();
}

void Engine::apply(const CalibrateTracker& /*command*/, const Place& place) noexcept {
  tracked_.clear();
  tracker_.calibrate(static_cast<std::uint32_t>(place.done), tracked_);
  for (const midi::Event& event : tracked_.events())
    play_tracked(event, tracker_.synth(), place.cycle);
}

void Engine::apply(const ReleaseSource& command, const Place& /*place*/) noexcept {
  if (command.source < midi::Source::skini)
    controls_.forget_presses(static_cast<std::uint8_t>(command.source));
  for (Synth& synth : synths_) {
    synth.release_source(command.source);
    if (command.gone)
      synth.play({0, midi::Type::control, 0, midi::cc::kForgetSource}, command.source);
  }
}

void Engine::apply(const SendFeedback& command, const Place& place) noexcept {
  midi::Event event = command.event;
  event.frame = static_cast<std::uint32_t>(place.done);
  if (place.cycle.signals_out != nullptr && place.cycle.signals_out->push(event))
    controls_.expect_echo(command, frame_);
}

}  // namespace sackbut::dsp

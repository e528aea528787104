// What each order from the control thread does.
#include "dsp/engine.h"

namespace sackbut::dsp {

void Engine::obey(const SetParameter& order, const Place& place) noexcept {
  const auto [part, unit, instance] = order.target;
  switch (part) {
    case Part::synth:
      return synths_[unit].set(order.index, order.value);
    case Part::instrument:
      return synths_[unit].set_instrument_parameter(order.index, order.value);
    case Part::generator:
      return generator_.set(order.index, order.value);
    case Part::effect:
      return chain_.set({unit, instance}, order.index, order.value);
    case Part::send:
      return send_.set(order.index, order.value);
    case Part::master:
      return master_.set(order.index, order.value);
    case Part::tracker: {
      const int synth = tracker_.synth();
      tracked_.clear();
      tracker_.set(order.index, order.value, static_cast<std::uint32_t>(place.done), tracked_);
      for (const midi::Event& event : tracked_.events()) play_tracked(event, synth, place.cycle);
    }
  }
}

void Engine::obey(const PlayEvent& order, const Place& /*place*/) noexcept {
  synths_[order.synth].play(order.event, midi::Source::direct);
  recorder_.hear(order.synth, order.event);
}

void Engine::obey(const InstallPatch& order, const Place& /*place*/) noexcept {
  synths_[order.synth].install(std::unique_ptr<Patch>(order.patch));
}

void Engine::obey(const InstallChain& order, const Place& /*place*/) noexcept {
  chain_.adopt(std::unique_ptr<ChainPlan>(order.plan));
}

void Engine::obey(const UseIsa& order, const Place& /*place*/) noexcept {
  switch (order.family) {
    case KernelFamily::oscillator:
      isas_.oscillator = order.isa;
      generator_.use_isa(order.isa);
      break;
    case KernelFamily::filter:
      isas_.filter = order.isa;
      break;
    case KernelFamily::amplifier:
      isas_.amplifier = order.isa;
      break;
    case KernelFamily::pitch:
      return tracker_.use_isa(order.isa);
    case KernelFamily::effect:
      if (order.effect_type == send_.effect_type()) send_.use_isa(order.isa);
      return chain_.use_isa(order.effect_type, order.isa);
  }
  for (Synth& synth : synths_) synth.use_isas(isas_);
}

void Engine::obey(const Panic& /*order*/, const Place& place) noexcept {
  tracked_.clear();
  tracker_.stop(static_cast<std::uint32_t>(place.done), tracked_);
  for (const midi::Event& event : tracked_.events())
    play_tracked(event, tracker_.synth(), place.cycle);
  recorder_.halt();
  for (Synth& synth : synths_) synth.panic();
  send_.clear();
  chain_.clear();
}

void Engine::obey(const Dismiss& order, const Place& /*place*/) noexcept {
  for (Synth& synth : synths_) synth.dismiss(order.source);
}

void Engine::obey(const ReserveController& order, const Place& /*place*/) noexcept {
  reserved_[order.channel][order.controller] = order.reserved;
}

}  // namespace sackbut::dsp

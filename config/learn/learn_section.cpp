#include "config/learn/learn_section.h"

#include <algorithm>
#include <cstdint>

#include "config/control/engine_controller.h"

namespace sackbut::config {

LearnSection::LearnSection(EngineController& engine)
    : engine_(engine),
      feedback_(engine.commands()),
      on_connection_(engine.midi_connected.add([this] { feedback_.forget(); })) {
  engine.tree().add_folder("/midi", "The MIDI ports");
  add_requests();
  add_lists();
  add_settings();
}

void LearnSection::set_configured(const std::vector<Binding>& bindings) { replace(true, bindings); }

void LearnSection::set_learnt(const std::vector<Binding>& bindings) { replace(false, bindings); }

void LearnSection::replace(bool configured, const std::vector<Binding>& bindings) {
  std::erase_if(bindings_, [&](const auto& each) { return each->configured() == configured; });
  for (const Binding& binding : bindings)
    bindings_.push_back(std::make_shared<ActiveBinding>(binding, configured));
  bindings_changed();
}

std::vector<Binding> LearnSection::learnt() const {
  std::vector<Binding> bindings;
  for (const auto& each : bindings_) {
    if (!each->configured()) bindings.push_back(each->binding());
  }
  return bindings;
}

void LearnSection::engine_starts() {
  bound_.clear();
  feedback_.forget();
  bindings_changed();
}

void LearnSection::bindings_changed() {
  std::map<midi::Control, bool> bound;
  for (const auto& each : bindings_) {
    for (std::uint8_t channel = 0; channel < midi::kChannels; ++channel) {
      const midi::Control control = each->binding().control(channel);
      if (each->binding().answers_to(control)) bound[control] |= each->binding().is_hold();
    }
  }
  for (const auto& [control, timed] : bound_) {
    if (!bound.contains(control)) engine_.commands().post(dsp::BindControl{control, false, false});
  }
  for (const auto& [control, timed] : bound) {
    const auto known = bound_.find(control);
    if (known == bound_.end() || known->second != timed)
      engine_.commands().post(dsp::BindControl{control, true, timed});
  }
  bound_ = std::move(bound);
  bank_select_.reset();
  for (const char* list : {"/midi/bindings", "/midi/details"})
    engine_.tree().changed.emit(*engine_.tree().find(list));
}

// Long presses and the rest are apart: learning the one leaves the file's other alone.
LearnSection::Bindings LearnSection::in_force(midi::Control control) const {
  Bindings answering;
  std::array<bool, 2> was_learnt{};
  for (const auto& each : bindings_) {
    if (!each->binding().answers_to(control)) continue;
    answering.push_back(each);
    if (!each->configured()) was_learnt.at(each->binding().is_hold() ? 1 : 0) = true;
  }
  std::erase_if(answering, [&](const auto& each) {
    return each->configured() && was_learnt.at(each->binding().is_hold() ? 1 : 0);
  });
  return answering;
}

void LearnSection::receive(const dsp::Report& report) {
  const auto* seen = std::get_if<dsp::ControllerSeen>(&report);
  const auto control = seen != nullptr ? midi::sender_of(seen->event) : std::nullopt;
  if (!control || learn_from(*control, *seen)) return;
  // An event in the engine's very first frame has to count as timed too.
  engine_.commands().set_pressed_at(std::max<std::uint64_t>(seen->pressed_at, 1));
  for (const auto& each : in_force(*control)) {
    const std::string& address = each->binding().message.address;
    const auto encoding = each->binding().encoding;
    try {
      work(*each, *seen);
    } catch (const Error& error) {
      engine_.failed.emit(address, error.what());
    }
    if (each->binding().encoding != encoding) bindings_changed();
  }
  engine_.commands().set_pressed_at(0);
  note_own_change(*control, *seen);
}

void LearnSection::work(ActiveBinding& active, const dsp::ControllerSeen& seen) {
  const Binding& binding = active.binding();
  const auto send = [&](const Message& message) {
    const Outcome outcome = dispatch(engine_.tree(), message);
    if (!outcome.error.empty()) engine_.failed.emit(message.address, outcome.error);
  };
  // It is missing while its instrument or effect is not in use.
  const auto node = [&] { return engine_.tree().find(binding.message.address); };
  if (node() != nullptr && !active.is_button(*node())) {
    if (const auto message = seen.moved ? active.move(*node(), seen) : std::nullopt) send(*message);
    return;
  }
  active.hear(seen.event);
  // A switch that has a long press too reports a short one only when it is let go.
  if (seen.undecided && seen.presses == 0 && !binding.is_hold() && node() != nullptr &&
      node()->urgent && node()->urgent()) {
    active.note_early_press(seen.pressed_at);
    return send(active.press(*node()));
  }
  if (seen.presses == 1 && active.was_pressed_early(seen.pressed_at)) return;
  for (auto left = binding.is_hold() ? seen.long_presses : seen.presses;
       left > 0 && node() != nullptr; --left)
    send(active.press(*node()));
}

// A control shows the first of its bindings that has something to show, a long press last.
std::optional<int> LearnSection::feedback_of(const Bindings& bindings) const {
  for (const bool hold : {false, true}) {
    for (const auto& each : bindings) {
      if (each->binding().is_hold() != hold) continue;
      if (const auto value = each->feedback(engine_.tree())) return value;
    }
  }
  return std::nullopt;
}

void LearnSection::note_own_change(midi::Control control, const dsp::ControllerSeen& seen) {
  if (!seen.moved || engine_.tree().value("/midi/feedback") == 0) return;
  const Bindings bindings = in_force(control);
  const auto value = feedback_of(bindings);
  const Node* node = value ? engine_.tree().find(bindings[0]->binding().message.address) : nullptr;
  if (!value || node == nullptr) return;
  const bool let_go = seen.event.type == midi::Type::note_off || seen.event.value == 0;
  if (bindings[0]->is_fader(*node)) {
    feedback_.assume(control, *value);
  } else if (let_go && *value > 0 && bindings[0]->is_button(*node)) {
    feedback_.relight(control);
  }
}

// Values are compared and not watched, since some that a lamp shows change without notice.
void LearnSection::poll() {
  if (engine_.tree().value("/midi/feedback") == 0) return feedback_.forget();
  std::map<midi::Control, Bindings> controls;
  for (const auto& each : bindings_) controls[each->control()].push_back(each);
  MidiFeedback::Values values;
  for (const auto& [control, bindings] : controls) {
    // With one binding there is nothing to choose, and choosing takes a look at all of them.
    if (const auto value = feedback_of(bindings.size() == 1 ? bindings : in_force(control)))
      values[control] = *value;
  }
  feedback_.show(values);
}

}  // namespace sackbut::config

#include "config/learn/active_binding.h"

#include <algorithm>
#include <cmath>

#include "dsp/core/taper.h"
#include "midi/files/text.h"

namespace sackbut::config {
namespace {

constexpr int kFullValue = 127;

float position_in(const midi::Event& event) {
  if (event.type == midi::Type::control) return event.value / kFullValue;
  return event.type == midi::Type::note_on && event.value > 0 ? 1 : 0;
}

}  // namespace

midi::Control ActiveBinding::control() const {
  return binding_.control(binding_.channel == 0 ? heard_on_
                                                : static_cast<std::uint8_t>(binding_.channel - 1));
}

void ActiveBinding::hear(const midi::Event& event) {
  heard_on_ = event.channel;
  if (binding_.mode == BindingMode::absolute) position_ = position_in(event);
  if (binding_.mode == BindingMode::relative && !binding_.encoding)
    guess_encoding(static_cast<int>(event.value));
}

// A turn begins with small steps, and each encoding puts those in places of its own.
void ActiveBinding::guess_encoding(int value) {
  constexpr int kSmall = 15;
  sent_near_0_ = sent_near_0_ || (value > 0 && value <= kSmall);
  sent_above_64_ = sent_above_64_ || (value > 64 && value <= 64 + kSmall);
  if (value >= 128 - kSmall) {
    binding_.encoding = midi::Encoding::twos_complement;
  } else if (sent_near_0_ && sent_above_64_) {
    binding_.encoding = midi::Encoding::sign_bit;
  } else if (!sent_near_0_ && value < 64 && value >= 64 - kSmall) {
    binding_.encoding = midi::Encoding::offset;
  }
}

bool ActiveBinding::is_button(const Node& node) const {
  return node.role == Role::action || !binding_.message.arguments.empty() ||
         binding_.kind == midi::ControlKind::program || binding_.mode == BindingMode::toggle ||
         binding_.is_hold();
}

bool ActiveBinding::is_fader(const Node& node) const {
  return !is_button(node) && binding_.mode == BindingMode::absolute &&
         binding_.kind == midi::ControlKind::controller && node.parameter.kind != dsp::Kind::toggle;
}

std::pair<float, float> ActiveBinding::ends(const dsp::Parameter& parameter) const {
  const auto end = [&](const std::string& text, float otherwise) {
    return text.empty() ? otherwise : exact_value(text, parameter);
  };
  return {end(binding_.min, parameter.min), end(binding_.max, parameter.travel_end())};
}

// How far the value is from `min` to `max`, along its taper.
float ActiveBinding::share_of(const Node& node) const {
  if (node.role != Role::parameter && !left_at_) return 0;
  const auto [min, max] = ends(node.parameter);
  const auto place = [&](float value) { return dsp::position_of(node.parameter, value); };
  if (min == max) return node.value == min ? 1 : 0;
  const float value = node.role == Role::parameter ? node.value : left_at_.value_or(0);
  if (place(min) == place(max)) return value == max ? 1 : 0;
  return std::clamp((place(value) - place(min)) / (place(max) - place(min)), 0.0f, 1.0f);
}

float ActiveBinding::value_for(const dsp::Parameter& parameter, double share) const {
  const auto [min, max] = ends(parameter);
  if (share <= 0 || share >= 1) return share <= 0 ? min : max;
  return dsp::value_at(parameter, std::lerp(double{dsp::position_of(parameter, min)},
                                            double{dsp::position_of(parameter, max)}, share));
}

Message ActiveBinding::press(const Node& node) {
  if (node.role == Role::action || !binding_.message.arguments.empty()) return binding_.message;
  const float value = value_for(node.parameter, share_of(node) < 0.5f ? 1 : 0);
  left_at_ = value;
  return {node.address, {double{value}}};
}

std::optional<Message> ActiveBinding::move(const Node& node, const dsp::ControllerSeen& seen) {
  constexpr float kNear = 2.0f / kFullValue;
  const float position = position_in(seen.event);
  const float before = position_.value_or(position);
  hear(seen.event);
  if (binding_.mode == BindingMode::relative) return step(node, seen);
  if (binding_.takeover && binding_.kind == midi::ControlKind::controller &&
      node.role == Role::parameter && left_at_ != node.value) {
    const auto [low, high] = std::minmax(before, position);
    if (share_of(node) < low - kNear || share_of(node) > high + kNear) return std::nullopt;
  }
  const float value = value_for(node.parameter, position);
  left_at_ = value;
  return Message{node.address, {double{value}}};
}

// A step is as fine as one of a knob, but a whole number or a choice moves by one.
std::optional<Message> ActiveBinding::step(const Node& node,
                                           const dsp::ControllerSeen& seen) const {
  const auto likely = sent_above_64_ ? midi::Encoding::offset : midi::Encoding::twos_complement;
  const double steps = seen.steps.at(static_cast<std::size_t>(binding_.encoding.value_or(likely)));
  if (steps == 0) return std::nullopt;
  const auto [min, max] = ends(node.parameter);
  if (node.parameter.kind == dsp::Kind::number)
    return Message{node.address,
                   {double{value_for(node.parameter, share_of(node) + steps / kFullValue)}}};
  const double value = node.value + (min <= max ? steps : -steps);
  return Message{node.address, {std::clamp<double>(value, std::min(min, max), std::max(min, max))}};
}

// Whether what a button asks for is so now.
std::optional<bool> ActiveBinding::is_in_force(const Tree& tree, const Node& node) const {
  const auto reads = [&](std::string_view address, const std::string& text) {
    const Node* reading = tree.find(address);
    return reading != nullptr &&
           midi::lower_case(to_text(reading->current())) == midi::lower_case(text);
  };
  const Arguments& value = binding_.message.arguments;
  if (node.address == "/song/play") return !reads("/song/state", "stopped");
  if (node.address == "/song/record") return reads("/song/state", "recording");
  if (node.address == "/preset/load") return reads("/preset/current", to_text(value));
  if (node.role == Role::action && is_within(node.address, "/looper")) {
    const std::string loop = node.address.substr(0, node.address.rfind('/'));
    const auto will_be = [&](const std::string& state) { return reads(loop + "/next", state); };
    if (node.name() == "record") return will_be("recording") || will_be("overdubbing");
    if (node.name() == "play") return will_be("playing") || will_be("overdubbing");
    if (node.name() == "stop") return will_be("stopped");
    if (node.name() == "clear") return !will_be("empty");
    return !reads(node.address + "_steps", "0");
  }
  if (node.role == Role::parameter) return node.value == exact_value(value.front(), node.parameter);
  if (node.readable()) return reads(node.address, to_text(value));
  return std::nullopt;
}

std::optional<int> ActiveBinding::feedback(const Tree& tree) const {
  if (binding_.kind == midi::ControlKind::program) return std::nullopt;
  const Node* node = tree.find(binding_.message.address);
  if (node == nullptr) return 0;  // of an instrument or effect that is not in use
  try {
    if (node->role != Role::parameter || !binding_.message.arguments.empty()) {
      const auto lit = is_in_force(tree, *node);
      return lit ? std::optional(*lit ? kFullValue : 0) : std::nullopt;
    }
    const float share = share_of(*node);
    if (is_button(*node) || binding_.kind == midi::ControlKind::note)
      return share < 0.5f ? 0 : kFullValue;
    return static_cast<int>(std::lround(share * kFullValue));
  } catch (const Error&) {
    return std::nullopt;  // it is reported when the control is worked
  }
}

}  // namespace sackbut::config

#pragma once

#include <cstdint>
#include <optional>
#include <utility>

#include "config/learn/binding.h"
#include "dsp/core/report.h"

namespace sackbut::config {

// A binding in use: what its control's messages mean, and what the control should show. What takes
// a node throws Error if `min` or `max` does not suit it, as can happen with a model's controls.
class ActiveBinding {
 public:
  ActiveBinding(Binding binding, bool configured)
      : binding_(std::move(binding)), configured_(configured) {}

  const Binding& binding() const { return binding_; }
  bool configured() const { return configured_; }
  // On the channel where it was last heard, if it listens to all.
  midi::Control control() const;

  // Takes note of an event without acting on it.
  void hear(const midi::Event& event);

  // Whether it acts at each press, and not at each move.
  bool is_button(const Node& node) const;
  // Whether it is a knob or a fader, which stands where it has put the value.
  bool is_fader(const Node& node) const;
  Message press(const Node& node);
  // It has acted on the press at this frame before the switch was let go.
  void note_early_press(std::uint64_t frame) { early_press_ = frame; }
  bool was_pressed_early(std::uint64_t frame) const { return early_press_ == frame; }
  std::optional<Message> move(const Node& node, const dsp::ControllerSeen& seen);

  // 0 to 127, or nothing if it has nothing to show.
  std::optional<int> feedback(const Tree& tree) const;

 private:
  std::pair<float, float> ends(const dsp::Parameter& parameter) const;
  float share_of(const Node& node) const;
  float value_for(const dsp::Parameter& parameter, double share) const;
  void guess_encoding(int value);
  std::optional<Message> step(const Node& node, const dsp::ControllerSeen& seen) const;
  std::optional<bool> is_in_force(const Tree& tree, const Node& node) const;

  Binding binding_;
  bool configured_;
  std::uint8_t heard_on_ = 0;
  std::optional<float> position_;  // where the knob was last, 0 to 1
  std::optional<float> left_at_;   // the value that it gave the parameter last
  std::optional<std::uint64_t> early_press_;
  bool sent_near_0_ = false, sent_above_64_ = false;
};

}  // namespace sackbut::config

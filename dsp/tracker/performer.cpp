#include "dsp/tracker/performer.h"

#include <algorithm>
#include <cmath>

#include "dsp/tracker/analysis.h"

namespace sackbut::dsp::tracking {
namespace {

// Two controllers at this pace fill half of a MIDI cable.
constexpr int kControllerHops = hops_in(0.004f);
constexpr float kSmallestBend = 0.005f;  // semitones
constexpr float kFullLevel = -9;         // the RMS of a tone that peaks near full scale
constexpr float kReleaseVelocity = 64;

// From 0 at the gate to 127 at full level, evenly in decibels.
float dynamic_of(float level, const TrackerSettings& settings) noexcept {
  const float span = std::max(kFullLevel - settings["gate"], 12.0f);
  return std::clamp(127 * (level - settings["gate"]) / span, 0.0f, 127.0f);
}

void announce_bend_range(const Outlet& outlet) noexcept {
  constexpr float kNoParameter = 127;  // so that later data entry changes nothing
  outlet.send(midi::Type::control, midi::cc::kRpn, 0);
  outlet.send(midi::Type::control, midi::cc::kRpnFine, 0);
  outlet.send(midi::Type::control, midi::cc::kDataEntry, outlet.settings["bend_range"]);
  outlet.send(midi::Type::control, midi::cc::kDataEntryFine, 0);
  outlet.send(midi::Type::control, midi::cc::kRpn, kNoParameter);
  outlet.send(midi::Type::control, midi::cc::kRpnFine, kNoParameter);
}

}  // namespace

void Outlet::send(midi::Type type, int number, float value) const noexcept {
  const auto channel = static_cast<std::uint8_t>(settings.as("channel") - 1);
  events.push({frame, type, channel, static_cast<float>(number), value});
}

void Performer::start(int note, float pitch, float attack_level, const Outlet& outlet) noexcept {
  end(outlet);
  const int key = note + outlet.settings.as("transpose");
  if (key < 0 || key > 127) return;
  note_ = note;
  key_ = key;
  send_bend(pitch, outlet);
  send_expression(attack_level, outlet);
  hops_since_controllers_ = 0;
  const float played = std::max(std::round(dynamic_of(attack_level, outlet.settings)), 1.0f);
  outlet.send(midi::Type::note_on, key,
              outlet.settings.on("velocity") ? outlet.settings["velocity"] : played);
}

void Performer::follow(float pitch, float level, const Outlet& outlet) noexcept {
  if (!key_ || ++hops_since_controllers_ < kControllerHops) return;
  hops_since_controllers_ = 0;
  send_bend(pitch, outlet);
  send_expression(level, outlet);
}

void Performer::end(const Outlet& outlet) noexcept {
  if (key_) outlet.send(midi::Type::note_off, *key_, kReleaseVelocity);
  key_.reset();
}

void Performer::withdraw_bend(const Outlet& outlet) noexcept {
  if (bend_ != 0) outlet.send(midi::Type::bend, 0, 0);
  bend_ = 0;
  range_announced_ = false;
}

void Performer::withdraw_expression(const Outlet& outlet) noexcept {
  if (expression_) outlet.send(midi::Type::control, outlet.settings.as("expression"), 127);
  expression_.reset();
}

void Performer::send_bend(float pitch, const Outlet& outlet) noexcept {
  if (outlet.settings.as<TrackerBend>("bend") == TrackerBend::off) return;
  const float range = outlet.settings["bend_range"];
  const float bend = std::clamp(pitch - static_cast<float>(note_), -range, range);
  if (range_announced_ && std::abs(bend - bend_) < kSmallestBend) return;
  if (!range_announced_) announce_bend_range(outlet);
  range_announced_ = true;
  bend_ = bend;
  outlet.send(midi::Type::bend, 0, bend / range);
}

void Performer::send_expression(float level, const Outlet& outlet) noexcept {
  if (!outlet.settings.on("expression")) return;
  const float value = dynamic_of(level, outlet.settings);
  // The margin keeps a level between two steps from chattering.
  if (expression_ && std::abs(value - *expression_) < 0.8f) return;
  expression_ = std::round(value);
  outlet.send(midi::Type::control, outlet.settings.as("expression"), *expression_);
}

}  // namespace sackbut::dsp::tracking

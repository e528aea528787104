// The looper's buttons and readings. Its settings are the EngineController's.
#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "config/control/engine_controller.h"
#include "config/looper/looper_section.h"

namespace sackbut::config {
namespace {

constexpr std::array<std::string_view, 5> kLoopStates = {"empty", "recording", "playing",
                                                         "overdubbing", "stopped"};

constexpr dsp::Parameter loop_time(std::string_view name, std::string_view help) {
  return dsp::number(name, 0, dsp::kLongestLoopSeconds, 0, dsp::Unit::seconds, dsp::Taper::cubic,
                     help);
}

}  // namespace

LooperSection::LooperSection(EngineController& controller) : controller_(controller) {
  Tree& tree = controller.tree();
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    add_loop(index);
    add_readings(index);
  }
  tree.add_reading(
      "/looper/memory",
      dsp::integer("memory", 0, 8192, 0, dsp::Unit::none,
                   "The megabytes that loops and their undo steps take"),
      [] { return std::ceil(static_cast<float>(dsp::LoopChunk::bytes_in_use()) / 0x1p20f); });
  tree.add_reading("/looper/latency",
                   dsp::number("latency", 0, 1, 0, dsp::Unit::seconds, dsp::Taper::cubic,
                               "How much earlier than it arrives the source is put in a loop"),
                   [this] {
                     const double rate = controller_.sample_rate();
                     if (rate == 0) return 0.0f;
                     const dsp::Frames frames = history_ ? history_->latency() : round_trip().audio;
                     return static_cast<float>(static_cast<double>(frames) / rate);
                   });
  on_change_ = tree.changed.add([this](const Node& node) { follow(node); });
  on_panic_ = controller.panicked.add([this] {
    for (dsp::Loop& loop : loops_) {
      loop.end_take();
      loop.stop(now(), {});
    }
    send_plans();
  });
}

void LooperSection::add_loop(std::size_t index) {
  using dsp::Loop;
  Tree& tree = controller_.tree();
  const std::string folder = loop_address(index);
  tree.add_action(folder + "/record", "Records, then plays, then overdubs and plays in turn",
                  [this, index] { record(index); })
      .urgent = [this, index] { return loop(index).open(); };
  tree.add_action(folder + "/play", "Plays from the start; while recording, ends that and plays on",
                  [this, index] { press(index, &Loop::play); })
      .urgent = [this, index] { return loop(index).open(); };
  tree.add_action(folder + "/stop", "Stops the loop, and keeps it",
                  [this, index] { press(index, &Loop::stop); });
  tree.add_action(folder + "/undo", "Takes back the last recording, overdub, load or clear",
                  [this, index] { step(index, &Loop::undo, "there is nothing to undo"); });
  tree.add_action(folder + "/redo", "Brings back what undo took",
                  [this, index] { step(index, &Loop::redo, "there is nothing to redo"); });
  tree.add_action(folder + "/clear", "Empties the loop",
                  [this, index] { replace(index, nullptr); });
}

void LooperSection::add_readings(std::size_t index) {
  const dsp::Loop& loop = loops_.at(index);
  const auto add = [&](const dsp::Parameter& parameter, auto read) {
    controller_.tree().add_reading(loop_address(index) + '/' + std::string(parameter.name),
                                   parameter, [read] { return static_cast<float>(read()); });
  };
  const auto position = [this, &loop] { return static_cast<double>(loop.position(now())); };
  const auto length = [&loop, position] {
    return loop.open() ? position() : static_cast<double>(loop.length());
  };
  add(dsp::choice("state", kLoopStates, 0, "What the loop does"),
      [this, &loop] { return loop.state(now()); });
  add(dsp::choice("next", kLoopStates, 0, "What it will do at the boundary that it waits for"),
      [&loop] { return loop.next_state(); });
  add(loop_time("length", "The length of the loop"),
      [&loop, length] { return length() / loop.sample_rate(); });
  add(loop_time("position", "Where the loop is"),
      [&loop, position] { return position() / loop.sample_rate(); });
  add(dsp::amount("progress", 0, "The position as a share of the length"),
      [position, length] { return position() / std::max(length(), 1.0); });
  const auto steps = [](std::string_view name, std::string_view help) {
    return dsp::integer(name, 0, dsp::Loop::kMostUndoSteps, 0, dsp::Unit::none, help);
  };
  add(steps("undo_steps", "How often undo will work"), [&loop] { return loop.undo_steps(); });
  add(steps("redo_steps", "How often redo will work"), [&loop] { return loop.redo_steps(); });
  controller_.tree().add_reading(
      loop_address(index) + "/waveform", "s",
      "The peaks of 160 equal stretches, each a letter: a is silence, z is full scale",
      [this, index] { return Arguments{waveform(index)}; });
}

std::string LooperSection::waveform(std::size_t index) {
  Notes& notes = notes_.at(index);
  if (std::exchange(notes.drawn_revision, loop(index).revision()) == loop(index).revision())
    return notes.waveform;
  notes.waveform.clear();
  for (const float peak : loop(index).peaks(160))
    notes.waveform += static_cast<char>('a' + std::lround(25 * std::sqrt(std::min(peak, 1.0f))));
  return notes.waveform;
}

// A footswitch's first press needs the sound from before it, so a binding counts as use.
void LooperSection::follow(const Node& node) {
  if (node.address == "/midi/bindings" &&
      to_text(node.current()).find(" /looper/") != std::string::npos)
    listen();
  if (!is_within(node.address, "/looper")) return;
  listen();
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    if (!is_within(node.address, loop_address(index))) continue;
    if (node.name() == "feedback") loops_.at(index).set_feedback(node.value);
    if (node.name() == "reverse") loops_.at(index).set_reversed(node.value != 0, press_frame());
  }
  send_plans();
}

}  // namespace sackbut::config

#pragma once

#include <span>
#include <string>

#include "config/control/command_queue.h"
#include "config/tasks/preloader.h"
#include "config/tree/tree.h"
#include "dsp/core/report.h"

namespace sackbut::config {

// A group of addresses that keeps more than its parameters' values. It adds its nodes to the tree
// when it is made.
class Section {
 public:
  Section() = default;
  Section(const Section&) = delete;
  Section& operator=(const Section&) = delete;
  virtual ~Section() = default;

  // There is a new engine. Afterwards every parameter but those that shape the tree is applied
  // again. May throw Error; the rest then goes on.
  virtual void engine_starts() {}
  // The engine no longer runs, and is about to go. Its reports have been received.
  virtual void engine_stops() {}
  virtual void receive(const dsp::Report& /*report*/) {}
  virtual void poll() {}
  // A batch of messages is complete, and about to go to the engine.
  virtual void settle() {}
  // Adds what it would have to make for a sound with these values, where the others are defaults.
  virtual void add_preloads(std::span<const Message> /*values*/, std::vector<Preload>& /*parts*/) {}
};

// The first of the values that is for this address, or null.
const Arguments* value_among(std::span<const Message> values, const std::string& address);

// Adds the parameters of one of the engine's tables below a folder.
void add_table(Tree& tree, CommandQueue& commands, const std::string& folder,
               std::span<const dsp::Parameter> table, dsp::Target target);

}  // namespace sackbut::config

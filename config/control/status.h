#pragma once

#include "config/control/command_queue.h"
#include "config/tree/tree.h"

namespace sackbut::config {

class EngineController;

// In frames, between the ports and the outside world.
struct PortLatencies {
  int mic = 0, input = 0, midi = 0, output = 0;
};

// What the engine's driver knows. It keeps this up to date, on the control thread.
struct Status {
  bool jack = false;
  int sample_rate = 0;
  int period = 0;
  float load = 0;  // the share of a period that the engine takes
  int xruns = 0;
  bool realtime = false;
  PortLatencies latencies;
};

std::string_view version();

// Adds what can only be read: /status, /meter and the tuner.
void add_readings(EngineController& controller);

}  // namespace sackbut::config

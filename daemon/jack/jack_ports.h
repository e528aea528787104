#pragma once

#include <jack/types.h>

#include <array>
#include <map>
#include <string>
#include <vector>

#include "daemon/jack/wiring.h"

namespace sackbut::daemon {

enum class Port : std::uint8_t { midi_in, midi_out, mic_in, in_l, in_r, out_l, out_r };

struct PortPlan {
  const char* name;
  const char* pretty_name;
  const char* group;
  bool output;
  bool midi;
};

constexpr std::array<PortPlan, 7> kPorts = {{
    {"midi_in", "MIDI In", "", false, true},
    {"midi_out", "MIDI Out", "", true, true},
    {"mic_in", "Tracker Mic", "", false, false},
    {"in_l", "Effects In L", "Effects In", false, false},
    {"in_r", "Effects In R", "Effects In", false, false},
    {"out_l", "Main Out L", "Main Out", true, false},
    {"out_r", "Main Out R", "Main Out", true, false},
}};

// The daemon's ports on one client, which owns them.
class JackPorts {
 public:
  // Throws config::Error.
  explicit JackPorts(jack_client_t* client);

  jack_port_t* operator[](Port port) const noexcept {
    return ports_[static_cast<std::size_t>(port)];
  }

  // Gives patchbays the pretty names, order and stereo groups.
  void describe();
  // A server that dies leaves the descriptions behind, for whoever gets the ports' numbers next.
  void withdraw_descriptions() const;
  // For a client that is no longer active.
  void unregister() const;
  // In frames: since a sound for an input was captured, or until an output's is heard.
  int outer_latency(Port port) const;
  // JACK's latency callback.
  void report_latency(jack_latency_callback_mode_t mode) const;

 private:
  jack_client_t* client_;
  std::array<jack_port_t*, kPorts.size()> ports_{};
  std::vector<jack_uuid_t> described_;
};

// By port; empty for one that has none. JACK 2 keeps them in a database that all of a user's
// servers share. Once that is damaged, every look-up tries to open it afresh and takes
// milliseconds.
using PrettyNames = std::map<std::string, std::string>;

// Every audio and MIDI port of the server, in its order. It looks up only the names not yet
// `known`.
std::vector<PortInfo> list_ports(jack_client_t* client, PrettyNames& known);

}  // namespace sackbut::daemon

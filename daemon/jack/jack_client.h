#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <set>

#include "config/control/status.h"
#include "daemon/jack/jack_cycle.h"

namespace sackbut::daemon {

struct CloseJack {
  void operator()(jack_client_t* client) const;
};
using JackHandle = std::unique_ptr<jack_client_t, CloseJack>;

// Null when there is no server; it never starts one. Throws config::Error if the server refuses.
// libjack's chatter goes to the debug log.
JackHandle open_jack(const std::string& name, const std::string& server);

// A change in the server's graph.
struct GraphEvent {
  enum class Kind : std::uint8_t { connected, disconnected, port_came, port_went, server_went };

  Kind kind{};
  Link link;  // `from` alone names a port
  Wiring::Time when = std::chrono::steady_clock::now();
};

// The daemon's stay with one server. Making it, destroying it, `activate` and wiring all wait
// for that server.
class JackClient {
 public:
  // Both throw config::Error.
  JackClient(JackHandle handle, Poller& control);
  void activate(dsp::Engine& engine, MidiBridge& midi);
  ~JackClient();

  std::vector<PortInfo> ports();
  bool connect(const Link& link) const;
  bool disconnect(const Link& link) const;

  // Until a cycle has run, PipeWire gives the rate that was asked of it and not its own.
  jack_nframes_t sample_rate() const;
  // After `activate`.
  JackCycle& cycle() { return *cycle_; }
  bool freewheeling() const { return freewheeling_; }
  int take_xruns() { return xruns_.exchange(0); }
  std::vector<GraphEvent> take_events();
  config::PortLatencies latencies();

 private:
  void listen();
  void follow_latency(jack_latency_callback_mode_t mode);
  void emit(GraphEvent event);
  std::string port_name(jack_port_id_t id) const;

  JackHandle handle_;
  JackPorts ports_;
  std::optional<JackCycle> cycle_;
  std::string right_input_;
  Poller& control_;
  PrettyNames pretty_names_;
  std::atomic<bool> freewheeling_ = false, renamed_ = false, server_went_ = false;
  std::atomic<int> xruns_ = 0;
  std::mutex mutex_;
  std::vector<GraphEvent> news_;
  config::PortLatencies latencies_;
  std::set<std::string> right_sources_;  // what is connected to in_r
};

}  // namespace sackbut::daemon

#include "daemon/jack/jack_client.h"

#include <jack/jack.h>
#include <jack/metadata.h>
#include <pthread.h>

#include <algorithm>
#include <utility>

#include "daemon/console/log.h"
#include "daemon/jack/jack_wakeups.h"

namespace sackbut::daemon {
namespace {

constexpr int kMostOpenings = 5;  // after that, a doubtful client is better than none

// libjack's messages from any other thread are dropped, because one of those is the audio thread.
thread_local bool may_log = false;

void log_chatter(const char* message) {
  if (may_log) log_debug(std::string("libjack: ") + message);
}

// JACK 2 ends its threads by cancelling them wherever they are, which C++ does not survive. A
// cancellation that has waited unwinds from the last call here, so that cannot be in a destructor.
template <typename Work>
int uncancelled(void* client, Work work) {
  int before = 0;
  pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &before);
  work(*static_cast<JackClient*>(client));
  pthread_setcancelstate(before, nullptr);
  return 0;
}

JackHandle open_once(const std::string& name, const std::string& server) {
  const auto options = static_cast<jack_options_t>(
      JackNoStartServer | JackUseExactName | (server.empty() ? JackNullOption : JackServerName));
  jack_status_t status{};
  JackHandle handle(jack_client_open(name.c_str(), options, &status, server.c_str()));
  if (handle || (status & JackServerFailed) != 0) return handle;
  // JACK 2 gives no reason.
  throw config::Error("the JACK server refuses a client called " + config::in_quotes(name) +
                      "; if one is already running, give this one another name with --name");
}

}  // namespace

void CloseJack::operator()(jack_client_t* client) const { jack_client_close(client); }

JackHandle open_jack(const std::string& name, const std::string& server) {
  may_log = true;
  jack_set_error_function(log_chatter);
  jack_set_info_function(log_chatter);
  for (int opening = 1;; ++opening) {
    JackHandle handle = open_once(name, server);
    if (!handle || opening == kMostOpenings || !missed_a_departure(handle.get())) return handle;
    log_debug("another JACK client left as we joined; joining again");
  }
}

JackClient::JackClient(JackHandle handle, Poller& control)
    : handle_(std::move(handle)),
      ports_(handle_.get()),
      right_input_(jack_port_name(ports_[Port::in_r])),
      control_(control) {}

JackClient::~JackClient() {
  ports_.withdraw_descriptions();
  // Closing would do this too. But if the server has died while one of our ports was wired to
  // another, PipeWire 1.4 frees their buffers twice unless the ports go first.
  if (server_went_) {
    jack_deactivate(handle_.get());
    ports_.unregister();
  }
  // The callbacks use the handle until it is closed, and `reset` would clear it first.
  CloseJack()(handle_.get());
  std::ignore = handle_.release();
}

void JackClient::activate(dsp::Engine& engine, MidiBridge& midi) {
  cycle_.emplace(handle_.get(), ports_, engine, midi, control_);
  listen();
  if (jack_activate(handle_.get()) != 0) throw config::Error("the JACK server refuses to run us");
  ports_.describe();
}

std::vector<PortInfo> JackClient::ports() {
  if (renamed_.exchange(false)) pretty_names_.clear();
  return list_ports(handle_.get(), pretty_names_);
}

jack_nframes_t JackClient::sample_rate() const { return jack_get_sample_rate(handle_.get()); }

bool JackClient::disconnect(const Link& link) const {
  return jack_disconnect(handle_.get(), link.from.c_str(), link.to.c_str()) == 0;
}

bool JackClient::connect(const Link& link) const {
  const int result = jack_connect(handle_.get(), link.from.c_str(), link.to.c_str());
  return result == 0 || result == EEXIST;
}

std::vector<GraphEvent> JackClient::take_events() {
  const std::scoped_lock lock(mutex_);
  return std::exchange(news_, {});
}

config::PortLatencies JackClient::latencies() {
  const std::scoped_lock lock(mutex_);
  return latencies_;
}

void JackClient::follow_latency(jack_latency_callback_mode_t mode) {
  ports_.report_latency(mode);
  const auto of = [this](Port port) { return ports_.outer_latency(port); };
  const config::PortLatencies now{of(Port::mic_in), std::max(of(Port::in_l), of(Port::in_r)),
                                  of(Port::midi_in), std::max(of(Port::out_l), of(Port::out_r))};
  const std::scoped_lock lock(mutex_);
  latencies_ = now;
}

void JackClient::listen() {
  using Kind = GraphEvent::Kind;
  const auto process = [](jack_nframes_t frames, void* client) {
    return uncancelled(client, [=](JackClient& self) { self.cycle_->run(frames); });
  };
  const auto xrun = [](void* client) {
    return uncancelled(client, [](JackClient& self) { self.xruns_ += self.freewheeling_ ? 0 : 1; });
  };
  const auto freewheel = [](int on, void* client) {
    uncancelled(client, [=](JackClient& self) { self.freewheeling_ = on != 0; });
  };
  const auto latency = [](jack_latency_callback_mode_t mode, void* client) {
    uncancelled(client, [=](JackClient& self) { self.follow_latency(mode); });
  };
  const auto rate = [](jack_nframes_t /*hertz*/, void* client) {
    return uncancelled(client, [](JackClient& self) { self.control_.wake(); });
  };
  const auto property = [](jack_uuid_t, const char*, jack_property_change_t, void* client) {
    static_cast<JackClient*>(client)->renamed_ = true;
  };
  const auto shutdown = [](void* client) {
    // Left so for good. This thread goes on to take libjack's locks, and if it were cancelled with
    // one held, closing would hang. It ends by itself when the server's socket closes.
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, nullptr);
    auto& self = *static_cast<JackClient*>(client);
    self.server_went_ = true;
    self.emit({Kind::server_went});
  };
  const auto registration = [](jack_port_id_t port, int came, void* client) {
    uncancelled(client, [=](JackClient& self) {
      self.renamed_ = true;
      self.emit({came != 0 ? Kind::port_came : Kind::port_went, {self.port_name(port)}});
    });
  };
  const auto connection = [](jack_port_id_t from, jack_port_id_t to, int made, void* client) {
    uncancelled(client, [=](JackClient& self) {
      self.emit({made != 0 ? Kind::connected : Kind::disconnected,
                 {self.port_name(from), self.port_name(to)}});
    });
  };
  jack_client_t* client = handle_.get();
  jack_set_process_callback(client, process, this);
  jack_set_xrun_callback(client, xrun, this);
  jack_set_freewheel_callback(client, freewheel, this);
  jack_set_latency_callback(client, latency, this);
  jack_set_sample_rate_callback(client, rate, this);
  jack_set_property_change_callback(client, property, this);
  jack_on_shutdown(client, shutdown, this);
  jack_set_port_registration_callback(client, registration, this);
  jack_set_port_connect_callback(client, connection, this);
}

void JackClient::emit(GraphEvent event) {
  using Kind = GraphEvent::Kind;
  const bool to_right = event.link.to == right_input_;
  const std::scoped_lock lock(mutex_);
  if (to_right && event.kind == Kind::connected) {
    right_sources_.insert(event.link.from);
  } else if (to_right || event.kind == Kind::port_went) {
    right_sources_.erase(event.link.from);
  }
  cycle_->use_stereo_input(!right_sources_.empty());
  news_.push_back(std::move(event));
  control_.wake();
}

std::string JackClient::port_name(jack_port_id_t id) const {
  const jack_port_t* port = jack_port_by_id(handle_.get(), id);
  const char* name = port != nullptr ? jack_port_name(port) : nullptr;
  return name != nullptr ? name : "";
}

}  // namespace sackbut::daemon

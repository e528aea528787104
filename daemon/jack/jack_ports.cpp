#include "daemon/jack/jack_ports.h"

#include <jack/jack.h>
#include <jack/metadata.h>

#include <algorithm>
#include <optional>

namespace sackbut::daemon {
namespace {

// Spelt out, because not every libjack exports its constants.
constexpr const char* kPrettyNameKey = "http://jackaudio.org/metadata/pretty-name";
constexpr const char* kGroupKey = "http://jackaudio.org/metadata/port-group";
constexpr const char* kOrderKey = "http://jackaudio.org/metadata/order";
constexpr const char* kIntegerType = "http://www.w3.org/2001/XMLSchema#integer";

// A way through the daemon. The tracker needs a few periods of a note, so its delay is a range.
struct Route {
  Port in, out;
  double least_seconds = 0, most_seconds = 0;
};

constexpr std::array<Route, 8> kRoutes = {{
    {Port::in_l, Port::out_l},
    {Port::in_l, Port::out_r},
    {Port::in_r, Port::out_l},
    {Port::in_r, Port::out_r},
    {Port::midi_in, Port::out_l},
    {Port::midi_in, Port::out_r},
    {Port::midi_in, Port::midi_out},
    {Port::mic_in, Port::midi_out, 0.005, 0.05},
}};

std::vector<std::string> aliases_of(jack_port_t* port) {
  const auto size = static_cast<std::size_t>(jack_port_name_size());
  std::vector<char> room(2 * size);
  const std::array<char*, 2> aliases = {room.data(), room.data() + size};
  const int count = std::clamp(jack_port_get_aliases(port, aliases.data()), 0, 2);
  return {aliases.begin(), aliases.begin() + count};
}

std::string pretty_name_of(jack_port_t* port) {
  char *pretty = nullptr, *type = nullptr;
  if (jack_get_property(jack_port_uuid(port), kPrettyNameKey, &pretty, &type) != 0) return "";
  std::string name = pretty != nullptr ? pretty : "";
  for (char* text : {pretty, type}) {
    if (text != nullptr) jack_free(text);
  }
  return name;
}

}  // namespace

JackPorts::JackPorts(jack_client_t* client) : client_(client) {
  for (std::size_t index = 0; index < kPorts.size(); ++index) {
    const PortPlan& plan = kPorts[index];
    ports_[index] = jack_port_register(client, plan.name,
                                       plan.midi ? JACK_DEFAULT_MIDI_TYPE : JACK_DEFAULT_AUDIO_TYPE,
                                       plan.output ? JackPortIsOutput : JackPortIsInput, 0);
    if (ports_[index] == nullptr) {
      throw config::Error(std::string("the JACK server refuses the port ") + plan.name +
                          "; jackd's --port-max may be too low");
    }
  }
}

void JackPorts::describe() {
  for (std::size_t index = 0; index < kPorts.size(); ++index) {
    const PortPlan& plan = kPorts[index];
    const jack_uuid_t port = jack_port_uuid(ports_[index]);
    described_.push_back(port);
    jack_set_property(client_, port, kPrettyNameKey, plan.pretty_name, "text/plain");
    jack_set_property(client_, port, kOrderKey, std::to_string(index + 1).c_str(), kIntegerType);
    if (*plan.group != '\0') jack_set_property(client_, port, kGroupKey, plan.group, "text/plain");
  }
}

void JackPorts::withdraw_descriptions() const {
  for (const jack_uuid_t port : described_) {
    for (const char* key : {kPrettyNameKey, kOrderKey, kGroupKey})
      jack_remove_property(client_, port, key);
  }
}

void JackPorts::unregister() const {
  for (jack_port_t* port : ports_) jack_port_unregister(client_, port);
}

int JackPorts::outer_latency(Port port) const {
  const bool output = kPorts.at(static_cast<std::size_t>(port)).output;
  jack_latency_range_t range{};
  jack_port_get_latency_range((*this)[port], output ? JackPlaybackLatency : JackCaptureLatency,
                              &range);
  return static_cast<int>(std::min<jack_nframes_t>(range.max, 1 << 20));
}

void JackPorts::report_latency(jack_latency_callback_mode_t mode) const {
  const bool downstream = mode == JackCaptureLatency;
  const double rate = jack_get_sample_rate(client_);
  for (std::size_t index = 0; index < kPorts.size(); ++index) {
    if (kPorts[index].output != downstream) continue;
    std::optional<jack_latency_range_t> total;
    for (const Route& route : kRoutes) {
      if ((*this)[downstream ? route.out : route.in] != ports_[index]) continue;
      jack_port_t* other = (*this)[downstream ? route.in : route.out];
      // An input with nothing on it would only pull the range down to 0.
      if (downstream && route.most_seconds == 0 && jack_port_connected(other) == 0) continue;
      jack_latency_range_t range{};
      jack_port_get_latency_range(other, mode, &range);
      range.min += static_cast<jack_nframes_t>(route.least_seconds * rate);
      range.max += static_cast<jack_nframes_t>(route.most_seconds * rate);
      if (total) range = {std::min(range.min, total->min), std::max(range.max, total->max)};
      total = range;
    }
    jack_latency_range_t range = total.value_or(jack_latency_range_t{});
    jack_port_set_latency_range(ports_[index], mode, &range);
  }
}

std::vector<PortInfo> list_ports(jack_client_t* client, PrettyNames& known) {
  std::vector<PortInfo> ports;
  const char** names = jack_get_ports(client, nullptr, nullptr, 0);
  for (const char** name = names; name != nullptr && *name != nullptr; ++name) {
    jack_port_t* port = jack_port_by_name(client, *name);
    const char* type = port != nullptr ? jack_port_type(port) : nullptr;
    if (type == nullptr) continue;
    const bool midi = std::string_view(type) == JACK_DEFAULT_MIDI_TYPE;
    if (!midi && std::string_view(type) != JACK_DEFAULT_AUDIO_TYPE) continue;
    const int flags = jack_port_flags(port);
    ports.push_back({*name, aliases_of(port), (flags & JackPortIsOutput) != 0, midi,
                     (flags & JackPortIsPhysical) != 0});
    const auto [pretty, is_new] = known.try_emplace(*name);
    if (is_new) pretty->second = pretty_name_of(port);
    if (!pretty->second.empty()) ports.back().aliases.push_back(pretty->second);
  }
  if (names != nullptr) jack_free(static_cast<void*>(names));
  return ports;
}

}  // namespace sackbut::daemon

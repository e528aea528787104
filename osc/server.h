#pragma once

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "config/rig.h"
#include "config/settings.h"

namespace boost::asio {
class io_context;
}

namespace sackbut::osc {

// What the network side needs from the daemon.
struct Host {
  // For the log. A flood of bad messages is thinned out before it gets here.
  std::function<void(const std::string& message)> warn;
  // The engine's frame that is being made at a time of day; nothing while no server runs.
  std::function<std::optional<std::uint64_t>(std::chrono::system_clock::time_point)> frame_at;
};

// OSC over UDP and TCP, and OSCQuery and the page over HTTP. It runs on the control thread's loop,
// and flushes the rig's mailbox after each packet.
class Server {
 public:
  // Throws config::Error, naming the address and the cause, if it cannot listen.
  Server(boost::asio::io_context& loop, config::Rig& rig, const config::Settings& settings,
         Host host);
  ~Server();

  // Takes up `allow` and `reply_port` after the settings file has been read again.
  void reconfigure(const config::Settings& settings);

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace sackbut::osc

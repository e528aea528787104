#pragma once

#include "osc/exchange.h"

namespace sackbut::osc {

class DatagramLink;

// OSC over UDP.
class UdpPort {
 public:
  // Throws config::Error if it cannot listen.
  UdpPort(Loop& loop, Exchange& exchange, const Endpoint& endpoint);

 private:
  void take_turn();

  Exchange& exchange_;
  std::shared_ptr<DatagramLink> link_;
  Readiness readiness_;
  std::string buffer_;
};

}  // namespace sackbut::osc

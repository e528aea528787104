#pragma once

#include "osc/listener.h"
#include "osc/site.h"

namespace sackbut::osc {

// Answers one client's HTTP requests, and speaks OSC with it if it opens a WebSocket.
std::shared_ptr<Connection> serve_http(Loop& loop, Exchange& exchange, const Site& site,
                                       Arrival arrival);

}  // namespace sackbut::osc

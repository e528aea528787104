#include "osc/server.h"

#include "osc/announcer.h"
#include "osc/http.h"
#include "osc/tcp.h"
#include "osc/udp.h"

namespace sackbut::osc {
namespace {

Endpoint listening_endpoint(const config::Settings& settings, int port) {
  config::check_ip_address(settings.listen);
  return *Endpoint::parse(settings.listen, port);
}

}  // namespace

struct Server::Parts {
  Parts(Loop& loop, config::Rig& rig, const config::Settings& settings, Host host)
      : exchange(loop, rig, settings, std::move(host)),
        site(rig, settings),
        udp(loop, exchange, listening_endpoint(settings, settings.osc_port)),
        tcp(loop, exchange, listening_endpoint(settings, settings.osc_port), "--osc-port",
            [this, &loop](Arrival arrival) {
              return serve_osc_stream(loop, exchange, std::move(arrival));
            }) {
    if (settings.http_port != 0) {
      http.emplace(loop, exchange, listening_endpoint(settings, settings.http_port), "--http-port",
                   [this, &loop](Arrival arrival) {
                     return serve_http(loop, exchange, site, std::move(arrival));
                   });
    }
    announcer.emplace(settings, listening_endpoint(settings, 0));
  }

  Exchange exchange;
  Site site;
  UdpPort udp;
  Listener tcp;
  std::optional<Listener> http;
  std::optional<Announcer> announcer;
};

Server::Server(boost::asio::io_context& loop, config::Rig& rig, const config::Settings& settings,
               Host host)
    : parts_(std::make_unique<Parts>(loop, rig, settings, std::move(host))) {}

Server::~Server() = default;

void Server::reconfigure(const config::Settings& settings) {
  parts_->exchange.reconfigure(settings);
  parts_->tcp.close_those_not_allowed();
  if (parts_->http) parts_->http->close_those_not_allowed();
}

}  // namespace sackbut::osc

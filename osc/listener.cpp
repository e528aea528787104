#include "osc/listener.h"

#include <netinet/tcp.h>
#include <sys/socket.h>

#include <algorithm>
#include <system_error>

#include "osc/quota.h"

namespace sackbut::osc {
namespace {

constexpr std::ptrdiff_t kMostBeingRefused = 64;

// A tablet that leaves the network says no goodbye. This finds out in 10 s, and ends its notes.
void watch_for_silence(const Socket& socket) {
  socket.set(SOL_SOCKET, SO_KEEPALIVE, 1);
  socket.set(IPPROTO_TCP, TCP_KEEPIDLE, 4);
  socket.set(IPPROTO_TCP, TCP_KEEPINTVL, 2);
  socket.set(IPPROTO_TCP, TCP_USER_TIMEOUT, 10000);
}

}  // namespace

std::string Arrival::refusal() const {
  if (verdict == Verdict::not_allowed) return "this host is outside --allow";
  return "there are at most " + std::to_string(kMaxConnections) + " connections";
}

Listener::Listener(Loop& loop, Exchange& exchange, const Endpoint& endpoint, std::string_view flag,
                   Serve serve)
    : exchange_(exchange),
      serve_(std::move(serve)),
      socket_(Socket::serving(endpoint, SOCK_STREAM, flag)),
      readiness_(loop, socket_.descriptor()),
      retry_(loop, [this] { accept_one(); }) {
  readiness_.when_readable([this] { accept_one(); });
}

Listener::~Listener() {
  for (const Client& client : clients_) client.connection->close();
}

void Listener::close_those_not_allowed() {
  for (const Client& client : clients_) {
    if (client.connection->is_open() && !exchange_.admits(client.remote))
      client.connection->close();
  }
}

void Listener::accept_one() {
  SocketAddress remote;
  Socket accepted(
      accept4(socket_.descriptor(), &remote.any, &remote.size, SOCK_NONBLOCK | SOCK_CLOEXEC));
  if (accepted.descriptor() >= 0) {
    admit(std::move(accepted), Endpoint::of(remote));
  } else if (errno != EAGAIN && errno != ECONNABORTED) {
    // Out of descriptors, the port would stay readable and the loop would spin.
    exchange_.warn("cannot accept a connection: " + std::generic_category().message(errno));
    return retry_.set(std::chrono::milliseconds(200));
  }
  readiness_.when_readable([this] { accept_one(); });
}

void Listener::admit(Socket socket, const Endpoint& remote) {
  std::erase_if(clients_, [](const Client& client) { return !client.connection->is_open(); });
  const auto welcomed = std::ranges::count(clients_, true, &Client::welcome);
  Arrival arrival{std::move(socket), remote, Arrival::Verdict::welcome};
  if (!exchange_.admits(remote)) {
    arrival.verdict = Arrival::Verdict::not_allowed;
  } else if (static_cast<std::size_t>(welcomed) >= kMaxConnections) {
    arrival.verdict = Arrival::Verdict::too_many;
    exchange_.warn("refused " + remote.text() + ": " + arrival.refusal());
  }
  const bool welcome = arrival.verdict == Arrival::Verdict::welcome;
  if (!welcome && std::ssize(clients_) - welcomed >= kMostBeingRefused) return;
  arrival.socket.set(IPPROTO_TCP, TCP_NODELAY, 1);
  // Or the system would queue megabytes of stale feedback for a slow client.
  arrival.socket.set(IPPROTO_TCP, TCP_NOTSENT_LOWAT, kHoldFeedbackAtUnsentBytes);
  watch_for_silence(arrival.socket);
  clients_.push_back({serve_(std::move(arrival)), remote, welcome});
}

}  // namespace sackbut::osc

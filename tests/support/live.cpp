#include "tests/support/live.h"

#include <fcntl.h>
#include <gtest/gtest.h>
#include <jack/jack.h>
#include <lo/lo.h>
#include <netinet/in.h>
#include <poll.h>
#include <sys/file.h>
#include <unistd.h>

#include <csignal>
#include <random>

namespace sackbut::test {
namespace {

// JACK has room for eight servers, and frees the place of a killed one only when its name is used
// again. So tests share a few names, under locks.
constexpr int kServerNames = 7;

int on_loopback(int (*call)(int, const sockaddr*, socklen_t), int socket, int port) {
  const sockaddr_in address{
      AF_INET, htons(static_cast<std::uint16_t>(port)), {htonl(INADDR_LOOPBACK)}};
  return call(socket, reinterpret_cast<const sockaddr*>(&address), sizeof address);
}

int open_lock(const std::string& name) {
  const Path lock =
      std::filesystem::temp_directory_path() / (name + '-' + std::to_string(getuid()) + ".lock");
  return open(lock.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0600);
}

bool under_pipewire() {
  return std::string_view(jack_get_version_string()).find("PipeWire") != std::string_view::npos;
}

// No session manager, no D-Bus and no devices: only the graph, and a clock for it.
std::string pipewire_settings(const std::string& name, int rate, int period) {
  const std::string frames = std::to_string(period);
  return "context.properties = { core.daemon = true, support.dbus = false, core.name = " + name +
         ", default.clock.rate = " + std::to_string(rate) + ", default.clock.quantum = " + frames +
         ", default.clock.min-quantum = " + frames + R"( }
context.spa-libs = { support.* = support/libspa-support }
context.modules = [
  { name = libpipewire-module-rt, flags = [ ifexists nofail ] }
  { name = libpipewire-module-protocol-native }
  { name = libpipewire-module-metadata }
  { name = libpipewire-module-spa-node-factory }
  { name = libpipewire-module-client-node }
  { name = libpipewire-module-access }
  { name = libpipewire-module-link-factory }
]
context.objects = [
  { factory = metadata, args = { metadata.name = default } }
  { factory = spa-node-factory, args = { factory.name = support.node.driver, node.name = clock,
      node.group = pipewire.dummy, priority.driver = 20000 } }
]
)";
}

}  // namespace

Words operator+(Words first, const Words& second) {
  first.insert(first.end(), second.begin(), second.end());
  return first;
}

OpeningTurn::OpeningTurn(const std::string& client) : lock_(open_lock("sackbut-opens-" + client)) {
  flock(lock_, LOCK_EX);
}

OpeningTurn::~OpeningTurn() { close(lock_); }

JackServer::JackServer(int rate, int period) {
  int attempt = 0;
  const auto take_a_name = [&] {
    name_ = "sackbut-test-" + std::to_string(attempt++ % kServerNames);
    lock_ = open_lock(name_);
    if (flock(lock_, LOCK_EX | LOCK_NB) == 0) return true;
    close(lock_);
    return false;
  };
  if (!eventually(take_a_name, 10 * kPatienceSeconds))
    throw std::runtime_error("no JACK server name is free");
  if (under_pipewire()) {
    setenv("PIPEWIRE_RUNTIME_DIR", (runtime_ / "").c_str(), 1);
    setenv("PIPEWIRE_REMOTE", name_.c_str(), 1);
  }
  if (rate > 0) start(rate, period);
}

JackServer::~JackServer() {
  process_.reset();
  close(lock_);
}

Words JackServer::environment() const {
  return {"JACK_DEFAULT_SERVER=" + name_, "JACK_NO_AUDIO_RESERVATION=1", "JACK_NO_START_SERVER=1"};
}

// JACK 2's tools can hang as they close, if another client comes or goes just then.
Result JackServer::tool(const Words& command) const {
  Result result;
  eventually([&] {
    const OpeningTurn turn(command[0]);
    result = Process(command, environment()).wait(kPatienceSeconds / 6);
    return result.status != 128 + SIGKILL;
  });
  return result;
}

void JackServer::start(int rate, int period, Mode mode) {
  Words command = Words{"jackd", "-n", name_, "-r"} +
                  (mode == Mode::synchronous ? Words{"-S", "-t", "5000"} : Words{}) +
                  Words{"-d", "dummy", "-r", std::to_string(rate), "-p", std::to_string(period)};
  if (under_pipewire()) {
    // It cannot wait for a slow client, so the period is long.
    const std::string settings = pipewire_settings(name_, rate, std::max(period, 1024));
    command = {"pipewire", "-c", runtime_.write("pipewire.conf", settings)};
  }
  process_ = std::make_unique<Process>(command, environment());
  if (!eventually([&] { return !process_->running() || tool({"jack_lsp"}).status == 0; }) ||
      !process_->running()) {
    throw std::runtime_error(command[0] + " did not start: " + process_->err());
  }
}

void JackServer::stop(int signal) {
  process_->signal(signal);
  process_->wait();
}

// Below the range that the system hands out, so that no client takes it in the meantime.
int free_port() {
  static int next = static_cast<int>(std::random_device()() % 20000);
  while (true) {
    const int port = 10000 + next++ % 20000;
    bool free = true;
    for (const int type : {SOCK_DGRAM, SOCK_STREAM}) {
      const int probe = socket(AF_INET, type | SOCK_CLOEXEC, 0);
      free = free && on_loopback(bind, probe, port) == 0;
      close(probe);
    }
    if (free) return port;
  }
}

OscClient::OscClient(int daemon_port) : socket_(socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0)) {
  const int room = 4 << 20;
  setsockopt(socket_, SOL_SOCKET, SO_RCVBUF, &room, sizeof room);
  if (on_loopback(connect, socket_, daemon_port) != 0)
    throw std::runtime_error("cannot open an OSC socket");
}

OscClient::~OscClient() { close(socket_); }

int OscClient::port() const {
  sockaddr_in address{};
  socklen_t size = sizeof address;
  getsockname(socket_, reinterpret_cast<sockaddr*>(&address), &size);
  return ntohs(address.sin_port);
}

void OscClient::send(const std::string& address, const config::Arguments& arguments) const {
  lo_message message = lo_message_new();
  for (const config::Argument& argument : arguments) {
    if (const auto* whole = std::get_if<int>(&argument)) lo_message_add_int32(message, *whole);
    if (const auto* number = std::get_if<double>(&argument))
      lo_message_add_float(message, static_cast<float>(*number));
    if (const auto* text = std::get_if<std::string>(&argument))
      lo_message_add_string(message, text->c_str());
  }
  std::string packet(lo_message_length(message, address.c_str()), '\0');
  lo_message_serialise(message, address.c_str(), packet.data(), nullptr);
  lo_message_free(message);
  send_bytes(packet);
}

void OscClient::send_bytes(const std::string& packet) const {
  ::send(socket_, packet.data(), packet.size(), 0);
}

std::optional<config::Message> OscClient::receive(double seconds) const {
  pollfd waiting{socket_, POLLIN, 0};
  if (poll(&waiting, 1, static_cast<int>(seconds * 1000)) != 1) return std::nullopt;
  std::string packet(65536, '\0');
  const ssize_t size = recv(socket_, packet.data(), packet.size(), 0);
  lo_message decoded =
      size > 0 ? lo_message_deserialise(packet.data(), static_cast<std::size_t>(size), nullptr)
               : nullptr;
  if (decoded == nullptr) return std::nullopt;
  config::Message message{packet.substr(0, packet.find('\0'))};
  const std::string types = lo_message_get_types(decoded);
  for (std::size_t index = 0; index < types.size(); ++index) {
    // liblo's union asks for more alignment than its buffers give.
    const void* value = lo_message_get_argv(decoded)[index];
    if (types[index] == 'i') message.arguments.emplace_back(*static_cast<const int*>(value));
    if (types[index] == 'f')
      message.arguments.emplace_back(double{*static_cast<const float*>(value)});
    if (types[index] == 's') message.arguments.emplace_back(static_cast<const char*>(value));
  }
  lo_message_free(decoded);
  return message;
}

config::Arguments OscClient::await(const std::string& address) const {
  std::string errors;
  while (const auto message = receive()) {
    if (message->address == address) return message->arguments;
    if (message->address == "/error") errors += "; " + config::to_text(message->arguments);
  }
  throw std::runtime_error("nothing came from " + address + errors);
}

std::string OscClient::read(const std::string& address) const {
  send(address);
  return config::to_text(await(address));
}

Words callback_guard() {
  const Path guard = program().parent_path() / "tests/support/libcallback_guard.so";
  return std::filesystem::exists(guard) ? Words{"LD_PRELOAD=" + guard.string()} : Words{};
}

Daemon::Daemon(const Sandbox& sandbox, const JackServer& server, const Words& arguments,
               bool wait_for_jack)
    : process(Words{program(), "--jack-server", server.name(), "--osc-port",
                    std::to_string(osc_port), "--http-port", std::to_string(http_port)} +
                  arguments,
              sandbox.environment() + callback_guard()) {
  const auto ready = [&] {
    const OscClient asker(osc_port);
    asker.send("/status/jack");
    const auto reply = asker.receive(0.2);
    return !process.running() ||
           (reply && (!wait_for_jack || config::to_text(reply->arguments) == "1"));
  };
  if (!eventually(ready) || !process.running())
    throw std::runtime_error("the daemon did not start: " + process.err());
  turn_.reset();
}

Daemon::~Daemon() {
  if (process.running()) {
    const Result result = process.stop();
    EXPECT_EQ(result.status, 0) << result.err;
  }
  for (const int crash : {SIGABRT, SIGSEGV})
    EXPECT_NE(process.wait().status, 128 + crash) << process.err();
  EXPECT_EQ(process.err().find("the process callback called"), std::string::npos) << process.err();
}

void Daemon::oscsend(const Words& message) const {
  const Result result = run(Words{"oscsend", "127.0.0.1", std::to_string(osc_port)} + message);
  EXPECT_EQ(result.status, 0) << result.err;
  osc.send("/ping");
  osc.await("/pong");
}

bool comes_to(const Daemon& daemon, const std::string& address, const std::string& value) {
  return eventually([&] { return daemon.osc.read(address) == value; });
}

}  // namespace sackbut::test

#pragma once

#include <memory>
#include <optional>
#include <string>

#include "config/tree/dispatch.h"
#include "tests/support/sandbox.h"

// The real parts of a live test: a JACK server, the daemon, and an OSC client, all on loopback.
namespace sackbut::test {

// Words that follow one another.
Words operator+(Words first, const Words& second);

// JACK 2 names a client's socket without its server, so two clients of one name must not open at
// the same moment, even in different tests. Hold this meanwhile.
class OpeningTurn {
 public:
  explicit OpeningTurn(const std::string& client);
  OpeningTurn(const OpeningTurn&) = delete;
  OpeningTurn& operator=(const OpeningTurn&) = delete;
  ~OpeningTurn();

 private:
  int lock_;
};

// Its own jackd, synchronous and on the dummy driver, so that a slow machine loses no cycle. In a
// test program that runs under pw-jack, it is a PipeWire of its own instead.
class JackServer {
 public:
  // With rate 0 it only takes a name, and waits for `start`.
  explicit JackServer(int rate = 48000, int period = 256);
  JackServer(const JackServer&) = delete;
  JackServer& operator=(const JackServer&) = delete;
  ~JackServer();

  const std::string& name() const { return name_; }
  // A synchronous jackd waits for most of a minute for a client that was killed.
  enum class Mode : std::uint8_t { synchronous, asynchronous };
  void start(int rate, int period, Mode mode = Mode::synchronous);
  void signal(int number) { process_->signal(number); }
  void stop(int signal);

  // For JACK's own tools.
  Words environment() const;
  Result tool(const Words& command) const;

 private:
  std::string name_;
  Sandbox runtime_;
  int lock_ = -1;
  std::unique_ptr<Process> process_;
};

// One that was free for both UDP and TCP just now.
int free_port();

// Speaks OSC over UDP through liblo.
class OscClient {
 public:
  explicit OscClient(int daemon_port);
  OscClient(const OscClient&) = delete;
  OscClient& operator=(const OscClient&) = delete;
  ~OscClient();

  int port() const;
  void send(const std::string& address, const config::Arguments& arguments = {}) const;
  void send_bytes(const std::string& packet) const;
  std::optional<config::Message> receive(double seconds = kPatienceSeconds) const;
  // Skips whatever else arrives first. Throws if it never comes.
  config::Arguments await(const std::string& address) const;
  std::string read(const std::string& address) const;

 private:
  int socket_;
};

// The environment in which a JACK client says on standard error what its process callback did that
// the audio thread may not do. Empty for a program that is built with a sanitizer.
Words callback_guard();

// The built program on ports of its own. The constructor returns when it answers OSC and, unless
// told otherwise, runs under JACK.
class Daemon {
  std::optional<OpeningTurn> turn_{"daemon"};

 public:
  Daemon(const Sandbox& sandbox, const JackServer& server, const Words& arguments = {},
         bool wait_for_jack = true);
  Daemon(const Daemon&) = delete;
  Daemon& operator=(const Daemon&) = delete;
  // Fails the test unless the daemon had ended already or exits cleanly, and its callback kept
  // the audio thread's rules.
  ~Daemon();

  const int osc_port = free_port();
  const int http_port = free_port();
  Process process;
  OscClient osc{osc_port};

  // Through the real oscsend, and returns once the daemon has taken it in.
  void oscsend(const Words& message) const;
};

// Waits for the address to read this. False if it never does.
bool comes_to(const Daemon& daemon, const std::string& address, const std::string& value);

}  // namespace sackbut::test

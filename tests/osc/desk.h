#pragma once

#include <functional>
#include <thread>

#include "config/rig.h"
#include "osc/client.h"
#include "osc/server.h"
#include "tests/support/stage.h"

namespace sackbut::test {

using Messages = std::vector<config::Message>;

// A rig and its network side on a control thread of their own, on loopback and without JACK.
class Desk {
 public:
  explicit Desk(config::Settings given = {}, osc::Host host = {});
  Desk(const Desk&) = delete;
  Desk& operator=(const Desk&) = delete;
  ~Desk();

  // Runs on the control thread, and returns when that is done.
  void with(const std::function<void(config::Rig&)>& work);
  void reconfigure();
  float value(const std::string& address);
  void set(const std::string& address, const config::Arguments& arguments);
  Words warnings();
  // The next frames of the left output; the engine starts at the first call.
  Samples render(std::size_t frames);

  osc::Client connect(osc::Framing framing = osc::Framing::slip,
                      const std::string& host = "127.0.0.1") const;

  Sandbox sandbox;
  config::Settings settings;

 private:
  config::Rig rig_;
  std::shared_ptr<boost::asio::io_context> loop_;
  std::optional<osc::Server> server_;
  Words warnings_;
  std::thread thread_;
};

// What arrives before the first message at `address`.
Messages receive_until(osc::Client& client, const std::string& address);
Messages receive_until(const OscClient& client, const std::string& address);

// The replies to everything that was sent so far.
template <typename Client>
Messages replies(Client& client) {
  client.send({"/ping"});
  return receive_until(client, "/pong");
}

// "ADDRESS VALUE" for each.
Words texts_of(const Messages& messages);

}  // namespace sackbut::test

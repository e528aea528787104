#pragma once

#include <array>
#include <chrono>
#include <functional>
#include <list>
#include <memory>
#include <optional>
#include <string>

#include "config/storage/worker.h"
#include "config/tree/dispatch.h"

namespace sackbut::config {

// Each has a thread, and does its tasks in order. A slow save then holds up no load.
enum class Lane : std::uint8_t { read, write, song, build, font };
constexpr std::size_t kLanes = 5;

// Work that is too slow for the control thread.
struct Task {
  std::string address;  // what its faults are reported under
  Lane lane{};
  std::function<void()> work;  // on the lane's thread; it may throw std::runtime_error
  std::function<void()> done;  // on the control thread, if `work` did not throw; it may too
  std::function<bool(const Message&)> blocks;  // the messages that have to see its result
  std::function<void()> ended;                 // after `done`, or after a fault
};

// Whoever asked for a task, to be told of its faults: address and reason.
using Requester =
    std::shared_ptr<const std::function<void(const std::string&, const std::string&)>>;

// Runs tasks. Until `start` it does so on the spot, which is what a file command wants.
class Background {
 public:
  // A task that ends this soon counts as done on the spot, so a bundle still applies in one cycle.
  // All the tasks of one batch of messages share this time.
  static constexpr std::chrono::microseconds kPatience{3000};

  Background();
  ~Background();

  // `wake` is called from any thread when `poll` has something to do.
  void start(std::function<void()> wake) { wake_ = std::move(wake); }
  bool started() const { return wake_ != nullptr; }

  // Throws the task's fault if it was done on the spot. A later one goes to `report`.
  void run(Task task);
  // Calls `done` for the tasks that have ended, and then `after_each`.
  void poll(const std::function<void()>& after_each);
  // The same, after waiting for all of them, and from then on tasks are done on the spot.
  void stop(const std::function<void()>& after_each);
  void renew_patience() { patience_ = kPatience; }

  // Of any lane, or of one.
  bool blocks(const Message& message, std::optional<Lane> lane = {}) const;
  bool is_loading() const;

  // Tasks keep the requester under whom they began, and pass it on to those that they begin.
  void set_requester(Requester requester) { requester_ = std::move(requester); }
  // To the requester, or to `failed` if there is none.
  void report(const std::string& address, const std::string& reason) const;

  Signal<const std::string&, const std::string&> failed;
  // Whatever waited for a task can look again.
  Signal<> progressed;

 private:
  struct Running;

  std::function<void()> wake_;
  Requester requester_;
  std::chrono::nanoseconds patience_ = kPatience;
  std::list<Running> running_;
  std::array<Worker, kLanes> workers_;
};

}  // namespace sackbut::config

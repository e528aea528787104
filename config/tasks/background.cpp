#include "config/tasks/background.h"

#include <algorithm>
#include <future>

namespace sackbut::config {
namespace {

void conclude(const Task& task, const std::function<void()>& outcome) {
  try {
    outcome();
    if (task.done) task.done();
  } catch (...) {
    if (task.ended) task.ended();
    throw;
  }
  if (task.ended) task.ended();
}

}  // namespace

struct Background::Running {
  Task task;
  Requester requester;
  std::future<void> result;

  bool ends_within(std::chrono::nanoseconds time) const {
    return result.wait_for(time) == std::future_status::ready;
  }
};

Background::Background() = default;
Background::~Background() = default;

void Background::run(Task task) {
  if (!started()) return conclude(task, task.work);
  const bool first_in_lane = std::ranges::none_of(
      running_, [&](const Running& each) { return each.task.lane == task.lane; });
  const auto work = std::make_shared<std::packaged_task<void()>>(std::move(task.work));
  Running running{std::move(task), requester_, work->get_future()};
  workers_.at(static_cast<std::size_t>(running.task.lane))
      .run(
          [work, wake = wake_] {
            (*work)();
            wake();
          },
          nullptr);

  const auto began = std::chrono::steady_clock::now();
  const bool ended = first_in_lane && running.task.done && running.ends_within(patience_);
  patience_ -= std::min(patience_, std::chrono::steady_clock::now() - began);
  if (ended) return conclude(running.task, [&] { running.result.get(); });
  running_.push_back(std::move(running));
}

void Background::poll(const std::function<void()>& after_each) {
  for (Worker& worker : workers_) worker.poll();
  bool any = false;
  std::array<bool, kLanes> lane_waits{};
  for (auto next = running_.begin(); next != running_.end();) {
    bool& waits = lane_waits.at(static_cast<std::size_t>(next->task.lane));
    waits = waits || !next->ends_within({});
    if (waits) {
      ++next;
      continue;
    }
    Running ended = std::move(*next);
    next = running_.erase(next);
    requester_ = std::move(ended.requester);
    try {
      conclude(ended.task, [&] { ended.result.get(); });
    } catch (const std::exception& error) {
      report(ended.task.address, error.what());
    }
    after_each();
    requester_.reset();
    any = true;
  }
  if (any) progressed.emit();
}

void Background::stop(const std::function<void()>& after_each) {
  while (!running_.empty()) {
    running_.front().result.wait();
    poll(after_each);
  }
  for (Worker& worker : workers_) worker.finish();
  wake_ = nullptr;
}

bool Background::blocks(const Message& message, std::optional<Lane> lane) const {
  return std::ranges::any_of(running_, [&](const Running& each) {
    return (!lane || each.task.lane == lane) && each.task.blocks && each.task.blocks(message);
  });
}

bool Background::is_loading() const {
  return std::ranges::any_of(running_, [](const Running& each) {
    return (each.task.lane == Lane::build || each.task.lane == Lane::font) && each.task.done;
  });
}

void Background::report(const std::string& address, const std::string& reason) const {
  requester_ ? (*requester_)(address, reason) : failed.emit(address, reason);
}

}  // namespace sackbut::config

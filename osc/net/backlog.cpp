#include "osc/net/backlog.h"

#include <algorithm>
#include <utility>

#include "osc/protocol/limits.h"

namespace sackbut::osc {

bool Backlog::must_wait(const Peer& sender, const config::Message& message, bool after_tasks) {
  std::erase_if(tasks_, [](const auto& each) { return each.second.expired(); });
  const auto is_senders = [&](const auto& each) { return each.first == sender; };
  if (after_tasks && std::ranges::any_of(tasks_, is_senders)) return true;
  const bool behind_own = std::ranges::count(senders_, sender) > 0;
  if (message.address == "/ping" || message.address == "/sync") return behind_own;
  // A loop's buttons are pressed in time, so they wait only for what may bring another loop.
  const config::Node* node = controller_.tree().find(message.address);
  if (node != nullptr && node->role == config::Role::action &&
      config::is_within(message.address, "/looper"))
    return holds_a_change_ || controller_.background().blocks(message, config::Lane::song);
  if (!behind_own && !holds_a_change_ && !controller_.background().blocks(message)) return false;
  return !config::is_playing(controller_.tree(), message);
}

bool Backlog::holds_back(const Peer& sender, const config::Message& message, bool after_tasks) {
  if (must_wait(sender, message, after_tasks)) {
    add({sender, message, after_tasks});
    return true;
  }
  if (!holds_a_change_ || message.arguments.empty()) return false;
  // A fader acts now, and again after what was sent before it, which may move it.
  const config::Node* node = controller_.tree().find(config::without_norm(message.address));
  if (node != nullptr && node->role == config::Role::parameter && entries_.size() < kMaxBacklog)
    entries_.push_back({sender, message});
  return false;
}

void Backlog::add(Entry entry) {
  if (entries_.size() >= kMaxBacklog) {
    throw config::Error("at most " + std::to_string(kMaxBacklog) +
                        " messages can wait for a load or a save");
  }
  if (std::ranges::count(senders_, entry.sender) == 0) senders_.push_back(entry.sender);
  holds_a_change_ = holds_a_change_ || !config::is_read(controller_.tree(), entry.message);
  entries_.push_back(std::move(entry));
}

std::deque<Backlog::Entry> Backlog::take() {
  senders_.clear();
  holds_a_change_ = false;
  return std::exchange(entries_, {});
}

void Backlog::note_tasks(const Peer& sender, const config::Requester& requester) {
  tasks_.emplace_back(sender, requester);
}

}  // namespace sackbut::osc

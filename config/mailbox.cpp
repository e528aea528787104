#include "config/mailbox.h"

#include "dsp/engine.h"

namespace sackbut::config {

Mailbox::Mailbox() = default;

Mailbox::~Mailbox() { use(nullptr); }

void Mailbox::use(std::unique_ptr<dsp::Engine> engine) {
  for (const dsp::Command& command : waiting_) dsp::abandon(command.order);
  waiting_.clear();
  replaceable_.clear();
  overflowed_ = false;
  engine_ = std::move(engine);
}

const dsp::Readings& Mailbox::readings() const {
  static const dsp::Readings at_rest;
  return engine_ ? engine_->outbox().readings : at_rest;
}

void Mailbox::post(const dsp::Order& order) {
  if (!engine_) return dsp::abandon(order);
  const bool full = waiting_.size() >= kMostWaiting;
  if (const auto* set = std::get_if<dsp::SetParameter>(&order)) {
    const auto [place, added] =
        replaceable_.try_emplace({set->target, set->index}, waiting_.size());
    if (!added && (full || waiting_[place->second].due == due_)) {
      waiting_[place->second].order = order;
      return;
    }
    place->second = waiting_.size();
  } else if (full && std::holds_alternative<dsp::PlayEvent>(order)) {
    if (!std::exchange(overflowed_, true))
      waiting_.push_back({dsp::Dismiss{midi::Source::direct}, due_});
    return;
  } else {
    replaceable_.clear();
    if (std::holds_alternative<dsp::PlayEvent>(order)) overflowed_ = false;
  }
  waiting_.push_back({order, due_});
}

void Mailbox::overrule(const dsp::SetParameter& newer) {
  if (waiting_.size() > dsp::Engine::kCommands) return;  // too many to search at every report
  for (dsp::Command& command : waiting_) {
    auto* set = std::get_if<dsp::SetParameter>(&command.order);
    if (set != nullptr && command.due == 0 && set->target == newer.target &&
        set->index == newer.index)
      set->value = newer.value;
  }
}

bool Mailbox::flush() {
  const std::size_t count = std::min(waiting_.size(), dsp::Engine::kCommands);
  if (count > 0 && engine_->send(std::span(waiting_).first(count))) {
    waiting_.erase(waiting_.begin(), waiting_.begin() + static_cast<std::ptrdiff_t>(count));
    replaceable_.clear();
  }
  return waiting_.empty();
}

}  // namespace sackbut::config

#include "dsp/core/queue.h"

#include <boost/lockfree/spsc_queue.hpp>

#include "dsp/core/report.h"
#include "dsp/looper/loop_input.h"

namespace sackbut::dsp {

template <typename Item>
struct Queue<Item>::Ring {
  explicit Ring(std::size_t capacity) : items(capacity) {}
  boost::lockfree::spsc_queue<Item> items;
};

template <typename Item>
Queue<Item>::Queue(std::size_t capacity) : ring_(std::make_unique<Ring>(capacity)) {
  // One lap touches every page now, instead of on the audio thread.
  while (ring_->items.push(Item{})) {
  }
  while (ring_->items.pop()) {
  }
}

template <typename Item>
Queue<Item>::~Queue() = default;

template <typename Item>
bool Queue<Item>::push(std::span<const Item> items) noexcept {
  if (ring_->items.write_available() < items.size()) return false;
  ring_->items.push(items.data(), items.size());
  return true;
}

template <typename Item>
std::size_t Queue<Item>::room() const noexcept {
  return ring_->items.write_available();
}

template <typename Item>
std::size_t Queue<Item>::waiting() const noexcept {
  return ring_->items.read_available();
}

template <typename Item>
const Item& Queue<Item>::front() const noexcept {
  return ring_->items.front();
}

template <typename Item>
void Queue<Item>::pop() noexcept {
  ring_->items.pop();
}

template class Queue<TimedCommand>;
template class Queue<Report>;
template class Queue<midi::Capture>;
template class Queue<LoopInputBlock>;

}  // namespace sackbut::dsp

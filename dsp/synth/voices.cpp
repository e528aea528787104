#include "dsp/synth/voices.h"

#include <algorithm>
#include <tuple>

namespace sackbut::dsp {

template <typename Test>
std::optional<Voices::Slot> Voices::newest(Test test) const noexcept {
  for (std::size_t index = count_; index-- > 0;) {
    const Voice& voice = voices_[order_[index]];
    if (voice.state != State::cut && test(voice)) return order_[index];
  }
  return std::nullopt;
}

std::optional<Voices::Slot> Voices::lead() const noexcept {
  return newest([](const Voice&) { return true; });
}

void Voices::use(Instrument& instrument) noexcept {
  const auto old_voices = voices_;
  const auto old_order = order_;
  const std::size_t old_count = std::exchange(count_, 0);
  instrument_ = &instrument;
  for (Voice& voice : voices_) voice.state = State::free;

  for (const Slot old_slot : std::span(old_order.data(), old_count)) {
    const Voice& voice = old_voices[old_slot];
    if (voice.state != State::held && voice.state != State::sustained) continue;
    const Slot slot = free_slot();
    start(slot, voice.key);
    voices_[slot] = voice;
  }
}

void Voices::set_mode(const Mode& mode) noexcept {
  const bool becomes_mono = mode.voices == 1 && !mono();
  mode_ = mode;
  if (instrument_ == nullptr) return;
  if (const midi::Key* winner = keys_.winner(mode_.priority); becomes_mono && winner != nullptr) {
    // The winning key's voice becomes the newest, so that it is the one that is left.
    auto* const last = order_.data() + count_;
    auto* const kept = std::find_if(order_.data(), last, [&](Slot slot) {
      return voices_[slot].state == State::held && voices_[slot].key.id == winner->id;
    });
    if (kept != last) std::rotate(kept, kept + 1, last);
  }
  steal_down_to(mode_.voices);
}

void Voices::press(const midi::Key& key) noexcept {
  keys_.press(key);
  if (!mono()) return play_poly(key);
  if (keys_.winner(mode_.priority)->id == key.id) play_mono(key);
}

void Voices::play_poly(const midi::Key& key) noexcept {
  if (const auto same = newest([&](const Voice& voice) { return voice.key.id == key.id; })) {
    if (voices_[*same].key.pitch == key.pitch) return start(*same, key);
    let_go(*same);  // it was transposed differently, so it is another note
  }
  steal_down_to(std::min(mode_.voices, instrument_->slots()) - 1);
  start(free_slot(), key);
}

void Voices::play_mono(const midi::Key& key) noexcept {
  const auto slot = lead();
  if (!slot) return start(free_slot(), key);
  Voice& voice = voices_[*slot];
  if (mode_.legato && voice.state == State::held && voice.key.id != key.id) {
    voice.key = key;
  } else {
    start(*slot, key);
  }
}

void Voices::start(Slot slot, const midi::Key& key) noexcept {
  const double from = mode_.glides && latest_ ? voices_[*latest_].pitch : key.pitch;
  Voice& voice = voices_[slot];
  if (voice.state != State::free) {
    count_ = static_cast<std::size_t>(std::remove(order_.data(), order_.data() + count_, slot) -
                                      order_.data());
  }
  order_[count_++] = slot;
  voice = {State::held, key, from};
  latest_ = slot;
  instrument_->start(slot, key.pitch, key.velocity);
}

void Voices::lift(midi::KeyId id) noexcept {
  if (!keys_.lift(id)) return;
  const auto slot =
      newest([&](const Voice& voice) { return voice.state == State::held && voice.key.id == id; });
  if (!slot) return;
  const midi::Key* fallback = mono() ? keys_.winner(mode_.priority) : nullptr;
  if (fallback != nullptr) {
    play_mono(*fallback);
  } else {
    let_go(*slot);
  }
}

void Voices::let_go(Slot slot) noexcept {
  if (voices_[slot].state == State::released) return;
  voices_[slot].state = pedal_ ? State::sustained : State::released;
  if (!pedal_) instrument_->release(slot);
}

void Voices::lift_all(midi::Source source) noexcept {
  // The keys go first, so that a mono voice does not fall back to one of them on its way out.
  keys_.time_passes();
  for (std::size_t index = keys_.down().size(); index-- > 0;) {
    if (keys_.down()[index].id.source == source) keys_.lift(keys_.down()[index].id);
  }
  const auto is_held = [&](const Voice& voice) {
    return voice.state == State::held && voice.key.id.source == source;
  };
  while (const auto slot = newest(is_held)) lift(voices_[*slot].key.id);
}

void Voices::set_pedal(bool down) noexcept {
  pedal_ = down;
  for (const Slot slot : in_use()) {
    if (voices_[slot].state == State::sustained) let_go(slot);
  }
}

void Voices::silence() noexcept {
  keys_.clear();
  latest_.reset();
  steal_down_to(0);
}

// Takes the quietest released voice, then the oldest.
void Voices::steal_down_to(std::size_t limit) noexcept {
  const auto playing = [&](Slot slot) { return voices_[slot].state != State::cut; };
  const auto worth = [&](Slot slot) {
    const bool released = voices_[slot].state == State::released;
    return std::tuple(!playing(slot), !released, released ? instrument_->loudness(slot) : 0);
  };
  for (auto left = static_cast<std::size_t>(std::ranges::count_if(in_use(), playing)); left > limit;
       --left) {
    const Slot victim = std::ranges::min(in_use(), {}, worth);
    voices_[victim].state = State::cut;
    instrument_->cut(victim);
  }
}

// The lowest slot keeps the voices together in few lanes. If every spare slot is still fading, the
// oldest of those is struck again.
Voices::Slot Voices::free_slot() const noexcept {
  for (std::size_t slot = 0; slot < instrument_->slots(); ++slot) {
    if (voices_[slot].state == State::free) return static_cast<Slot>(slot);
  }
  return std::ranges::min(in_use(), {},
                          [&](Slot slot) { return voices_[slot].state != State::cut; });
}

void Voices::glide(float glide, float offset, std::span<float, kMaxSlots> pitches) noexcept {
  for (const Slot slot : in_use()) {
    Voice& voice = voices_[slot];
    voice.pitch =
        mode_.glides ? std::clamp<double>(voice.key.pitch, voice.pitch - glide, voice.pitch + glide)
                     : voice.key.pitch;
    // The pitches are read back as vectors, which would have to wait for each fresh store.
    const float pitch = static_cast<float>(voice.pitch) + offset;
    if (pitches[slot] != pitch) pitches[slot] = pitch;
  }
}

void Voices::free_finished() noexcept {
  std::size_t kept = 0;
  for (const Slot slot : in_use()) {
    if (instrument_->sounding(slot)) {
      order_[kept++] = slot;
    } else {
      voices_[slot].state = State::free;
      voices_[slot].pitch = voices_[slot].key.pitch;
    }
  }
  count_ = kept;
}

}  // namespace sackbut::dsp

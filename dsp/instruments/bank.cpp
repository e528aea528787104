#include "dsp/instruments/bank.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <string>

namespace sackbut::dsp::models {

Bank::Bank(const ModelType& type, std::span<const Curve> curves, double sample_rate,
           std::size_t slots, std::string_view wave_folder)
    : control_count_(type.controls.size()),
      pitched_(type.pitched),
      shared_(type),
      is_active_(slots),
      resampler_(kModelRate, sample_rate) {
  if (curves.empty()) throw std::logic_error(std::string(type.name) + " has no calibration");
  active_.reserve(slots);
  voices_.reserve(slots);
  while (voices_.size() < slots) {
    voices_.emplace_back(type, build_model(type, wave_folder), curves, shared_);
  }
}

void Bank::start(std::size_t slot, float pitch, float velocity,
                 const Controllers& controllers) noexcept {
  Voice& voice = voices_[slot];
  voice.start(pitch, velocity, seed_of_note(++notes_started_));
  voice.belong_to(controllers);
  if (active_.empty()) resampler_.reset();
  if (!is_active_[slot]) active_.push_back(slot);
  is_active_[slot] = true;

  if (voice.group() == 0) return;
  for (const std::size_t other : active_) {
    if (other != slot && voices_[other].group() == voice.group()) voices_[other].cut();
  }
}

float Bank::loudness(std::size_t slot) const noexcept {
  return is_active_[slot] ? std::max(static_cast<float>(voices_[slot].loudness()), 1e-6f) : 0;
}

void Bank::tick(const Performance& performance) noexcept {
  for (const std::size_t slot : active_) {
    if (voices_[slot].stroke_due()) voices_[slot].stroke(seed_of_note(++notes_started_));
    voices_[slot].bend_to(performance.pitches[slot]);
    voices_[slot].take_gain();
    is_active_[slot] = voices_[slot].rested() < resampler_.taps();
  }
  std::erase_if(active_, [this](std::size_t slot) { return !is_active_[slot]; });
}

void Bank::render(std::span<float> out) noexcept {
  while (!out.empty() && !active_.empty()) {
    const std::size_t frames = std::min(out.size(), Resampler::kMostFrames);
    const std::span<float> sum = resampler_.input_for(frames);
    for (const std::size_t slot : active_) voices_[slot].render(sum);
    resampler_.add_to(out.first(frames));
    out = out.subspan(frames);
  }
}

void Bank::set(std::size_t index, float value) noexcept {
  if (index >= control_count_ || std::isnan(value)) return;
  shared_.controls[index] = std::clamp(value, 0.0f, 1.0f);
}

}  // namespace sackbut::dsp::models

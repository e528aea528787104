#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "dsp/instruments/models.h"

namespace sackbut::dsp::models {

// STK has one sample rate for the whole process, and its filters are voiced for this one. It is
// never changed: each bank resamples its sum, so one calibration serves every engine.
constexpr double kModelRate = 44100;

// A voice follows the player once in this many of its own samples.
constexpr int kSteerFrames = 32;

using Controls = std::array<float, kMaxModelControls>;

// What a voice asks of its model.
struct Playing {
  double key = 60;    // the note that was struck
  double hertz = 0;   // already corrected by the calibration
  double force = 0;   // 0 to 1: breath, bow or blow. It sets the timbre; the voice sets the level.
  bool held = false;  // until the note is released
  Controls controls{};
};

struct Character {
  bool driven = false;      // blown or bowed: it follows expression, and lasts while it is held
  double fade_in = 0.0005;  // seconds
  double release = 0.2;     // seconds to fall by 60 dB
  bool exact = false;  // in tune as it is, with fixed partials that would mislead the calibration
  bool spiky = false;  // a rattle of clicks, which is loud enough only with its peaks rounded
};

// One note of one STK instrument, at kModelRate.
class Model {
 public:
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;
  virtual ~Model() = default;

  const Character& character() const noexcept { return character_; }

  // Which of the model's calibration curves suits the note.
  virtual std::size_t variant(const Playing& /*playing*/) const noexcept { return 0; }
  // Notes with the same group, other than 0, stop each other, as on a hi-hat.
  virtual int group(double /*key*/) const noexcept { return 0; }
  // True when more sound may come, however quiet it is now.
  virtual bool stirring() const noexcept { return false; }

  // Begins afresh, whatever was played before.
  virtual void start(const Playing& playing) noexcept = 0;
  // Arrives at the new values within kSteerFrames.
  virtual void steer(const Playing& playing) noexcept = 0;
  virtual void render(std::span<double> out) noexcept = 0;

 protected:
  explicit Model(const Character& character) : character_(character) {}

 private:
  Character character_;
};

using Builder = std::unique_ptr<Model> (*)();

// STK objects join and leave a global list, so they are built and freed under one lock.
struct FreeUnderLock {
  void operator()(Model* model) const noexcept;
};
using ModelPointer = std::unique_ptr<Model, FreeUnderLock>;

// Throws std::runtime_error when a wave file is missing.
ModelPointer build_model(const ModelType& type, std::string_view wave_folder);

// The state of the noise that models on this thread draw. Each voice lends it its own while it
// renders, so no voice changes what another hears.
inline thread_local std::uint32_t noise_state = 0;

// Neighbouring seeds would start a congruential generator on related sequences.
inline std::uint32_t seed_of_note(std::uint32_t count) noexcept {
  count *= 0x9e3779b1U;
  return (count ^ (count >> 15)) * 0x85ebca6bU;
}

// Stands in for rand(), with its range.
inline int next_random() noexcept {
  noise_state = noise_state * 1664525U + 1013904223U;
  return static_cast<int>(noise_state >> 1);
}

// -1 to 1.
inline double next_noise() noexcept { return next_random() * 0x1p-30 - 1; }

}  // namespace sackbut::dsp::models

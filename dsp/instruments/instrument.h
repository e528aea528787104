#pragma once

#include <cstddef>
#include <optional>
#include <span>

#include "dsp/core/handover.h"
#include "dsp/core/isa.h"
#include "dsp/core/process_context.h"
#include "dsp/core/ramp.h"

namespace sackbut::dsp {

// The most frames between two calls of Instrument::tick.
constexpr std::size_t kTickFrames = 32;

constexpr std::size_t kMaxVoices = 128;

// A stolen voice fades in its own slot while the new note starts in another.
constexpr std::size_t kMaxSlots = kMaxVoices + 16;

// How long a voice takes to fade when it is cut.
constexpr double kCutSeconds = 0.005;

struct VoiceIsas {
  Isa oscillator = Isa::c;
  Isa filter = Isa::c;
  Isa amplifier = Isa::c;
};

// What one player is doing to all their notes. Each value is already smoothed, and but for `gain`
// changes only at a tick.
struct Controllers {
  Ramp gain{1};          // expression and volume; it stands at the next frame to be rendered
  float expression = 1;  // 0 to 1, for timbre
  float lfo = 0;         // -1 to 1
  float mod_wheel = 0;   // 0 to 1
  float pressure = 0;    // 0 to 1
  // For this player's notes, these stand in for a model's controls 1 and 128.
  std::optional<float> wheel_control, pressure_control;
  // General MIDI's changes to the sound.
  float brightness = 0;                      // octaves
  float resonance = 0;                       // -1 to 1
  float attack = 1, decay = 1, release = 1;  // factors of their times
};

struct Performance {
  std::span<const float> pitches;  // by slot, as MIDI notes, with glide, bend and vibrato
  std::size_t elapsed = 0;         // frames rendered since the last tick
  VoiceIsas isas;
  ProcessContext context;
};

// A bank of voices that makes one kind of sound. The synth decides which note goes in which slot.
// Every call is made on the audio thread, and a tick comes between any other call and `render`.
// The output must not depend on how the frames between two ticks are split.
class Instrument : public Handover {
 public:
  virtual std::size_t slots() const noexcept = 0;

  // False where a key chooses a sound, as on a drum kit.
  virtual bool pitched() const noexcept { return true; }

  // Starts a note. A slot that still sounds is struck again without a click. `velocity` is 0 to 1.
  // The note follows `controllers`, which outlive it.
  virtual void start(std::size_t slot, float pitch, float velocity,
                     const Controllers& controllers) noexcept = 0;
  // Key pressure, 0 to 1 and smoothed. A note starts with none.
  virtual void lean(std::size_t slot, float pressure) noexcept = 0;
  virtual void release(std::size_t slot) noexcept = 0;
  // Fades the slot to silence in kCutSeconds.
  virtual void cut(std::size_t slot) noexcept = 0;

  // Roughly the slot's amplitude, for choosing which to steal. It is above 0 from `start` until
  // the tick that finds the voice finished, and exactly 0 from then on.
  virtual float loudness(std::size_t slot) const noexcept = 0;

  // Whether `loudness` is above 0, for instruments that can tell more cheaply.
  virtual bool sounding(std::size_t slot) const noexcept { return loudness(slot) > 0; }

  virtual void tick(const Performance& performance) noexcept = 0;

  // Adds the next frames to `out`.
  virtual void render(std::span<float> out) noexcept = 0;
  // The same in stereo: the left is `mid` plus `side`, and the right is `mid` less `side`.
  virtual void render_stereo(std::span<float> mid, std::span<float> /*side*/) noexcept {
    render(mid);
  }

  // Sets a parameter of this instrument's own table.
  virtual void set(std::size_t index, float value) noexcept = 0;
  virtual float setting(std::size_t index) const noexcept = 0;

  // The last call, before an instrument that has played is handed back.
  virtual void retire() noexcept {}
};

}  // namespace sackbut::dsp

#pragma once

#include <array>
#include <memory>
#include <optional>

#include "dsp/core/fader.h"
#include "dsp/core/outbox.h"
#include "dsp/synth/gesture.h"
#include "dsp/synth/knobs.h"
#include "dsp/synth/synth_parameters.h"
#include "dsp/synth/voices.h"
#include "midi/event.h"

namespace sackbut::dsp {

// One of the four synths: it turns events into notes on an instrument.
// Everything but the constructor and destructor runs on the audio thread.
class Synth {
 public:
  Synth(std::uint8_t index, double sample_rate, Outbox& outbox);
  Synth(const Synth&) = delete;
  Synth& operator=(const Synth&) = delete;
  ~Synth() = default;

  void set(std::size_t index, float value) noexcept;
  void set_instrument_parameter(std::size_t index, float value) noexcept;
  // Someone has set the address, so it counts again for those who had sent a value of their own.
  void overrule(SourceValue value) noexcept;
  // The old instrument fades out, and held notes start again on the new one.
  void install(std::unique_ptr<Patch> patch) noexcept;
  void use_isas(const VoiceIsas& isas) noexcept;

  bool listens_to(std::uint8_t channel) const noexcept;
  // False for a note-on outside its keys or velocities. Every note-off is inside, so moving a split
  // leaves no note stuck.
  bool in_zone(const midi::Event& event) const noexcept;
  void play(const midi::Event& event, midi::Source source) noexcept;
  // Lifts that player's keys and pedals.
  void release_source(midi::Source source) noexcept;
  void panic() noexcept;

  // Whose event this is. An OSC client may end another's note, if it has none on that key.
  midi::Source owner_of(const midi::Event& event, midi::Source sender) const noexcept;
  const SourceState& state_of(midi::Source source) const noexcept {
    return performers_[source].state;
  }

  // Writes at most kMaxBlock frames, before level and pan. Returns how many it wrote; the rest is
  // silence.
  std::size_t render(std::span<float> out, const ProcessContext& context) noexcept {
    if (out.empty()) return 0;
    frame_ += out.size();
    voices_.time_passes();
    return idle() ? 0 : render_sounding(out, context);
  }
  // What `render` has just made of the left less the right, halved. Null if the sound is mono.
  const float* side() const noexcept { return stereo_ ? side_.data() : nullptr; }
  // Level, mute, pan and send, which its strip applies after the effects.
  const FaderSettings& fader() const noexcept { return fader_; }
  bool audible() const noexcept { return audible_; }

  std::size_t sounding() const noexcept { return voices_.sounding(); }
  bool idle() const noexcept { return sounding() == 0 && !leaving_ && !bowing_; }

 private:
  // A gesture, which stands in for the expression of all who play by hand, or of a whole track.
  struct Bow {
    Gesture gesture;
    bool in_use = false;
    std::optional<float> expression;
  };

  // synth_controllers.cpp: what the messages mean.
  void control(int controller, float value, midi::Source source) noexcept;
  bool control_rpn(int controller, float value, midi::Source source) noexcept;
  void control_rpn_fine(float value, bool follows_coarse, midi::Source source) noexcept;
  bool control_knob(int controller, float value, midi::Source source) noexcept;
  bool control_switch(int controller, bool down, midi::Source source) noexcept;
  void control_mode(int controller, float value, midi::Source source) noexcept;
  void set_expression(std::optional<float> expression, midi::Source source) noexcept;
  void set_volume(float value, midi::Source source) noexcept;
  void reset_controllers(midi::Source source) noexcept;
  void forget(midi::Source source) noexcept;
  void turn(SynthValues::Name name, float value, midi::Source source) noexcept;
  void report(std::size_t index, float value, bool performed) noexcept;

  // synth_performers.cpp: from a source's state to its signals.
  void aim(midi::Source source) noexcept;
  void aim_sounding() noexcept;
  void aim_fader() noexcept;
  void carry_to_model(int controller, bool new_instrument) noexcept;
  Bow* bow_of(midi::Source source) noexcept;
  void lift_bow(midi::Source source) noexcept;
  void follow_bows() noexcept;
  float expression_of(midi::Source source) noexcept;
  bool pitched() const noexcept;

  // synth.cpp
  void apply(std::size_t index, float value) noexcept;
  void press(const midi::Event& event, midi::Source source) noexcept;
  void swap_instruments() noexcept;
  void tick(const ProcessContext& block, std::size_t offset) noexcept;
  std::size_t render_sounding(std::span<float> out, const ProcessContext& context) noexcept;
  void render_part(std::span<float> out, std::size_t offset) noexcept;
  void retire_leaving() noexcept;
  void rest(midi::SourceSet sources) noexcept;

  std::uint8_t index_;
  double sample_rate_;
  Outbox& outbox_;
  SynthValues values_;
  std::array<std::optional<Turn>, kSynthParameters.size()> turns_;
  Knobs knobs_;
  FaderSettings fader_;
  float level_gain_ = 1;
  float fader_gain_ = 1;  // above the level's while a track asks for more volume

  std::unique_ptr<Patch> patch_;
  std::unique_ptr<Patch> arriving_;  // waits until the one before has left
  std::unique_ptr<Patch> leaving_;
  Ramp leaving_gain_;
  midi::SourceSet leaving_sources_ = 0;

  std::array<float, kMaxSlots> pitches_{}, leaving_pitches_{};
  VoiceIsas isas_;
  Ramp vibrato_;
  float poly_voices_ = 0;  // what poly mode returns to
  std::array<Bow, 2> bows_;
  bool bowing_ = false;

  std::uint64_t frame_ = 0;
  std::size_t since_tick_ = 0;
  bool tick_due_ = true;
  // For a synth or a source that is not being heard, a change applies at once.
  bool audible_ = false;
  midi::SourceSet heard_ = 0;

  Performers performers_;
  Voices voices_{performers_};

  bool stereo_ = false;
  std::array<float, kMaxBlock> side_{};
};

}  // namespace sackbut::dsp

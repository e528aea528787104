// From what a source has sent, and the synth's own settings, to the signals that its notes follow.
#include <algorithm>
#include <cmath>

#include "dsp/synth/synth.h"

namespace sackbut::dsp {
namespace {

constexpr double kBendSeconds = 0.005;

// How far the sound controllers reach each way from 64.
constexpr float kBrightnessOctaves = 4;
constexpr float kTimeOctaves = 5;
constexpr float kLfoRateOctaves = 1.5f;

// Semitones, so that pressure is heard after a GM reset on an instrument with no use for it.
constexpr float kGeneralPressureVibrato = 0.5f;

std::optional<float> if_turning(bool turning, float value) {
  return turning ? std::optional(value) : std::nullopt;
}

}  // namespace

bool Synth::pitched() const noexcept { return !patch_ || patch_->instrument->pitched(); }

float Synth::expression_of(midi::Source source) noexcept {
  const Bow* bow = bow_of(source);
  if (bow != nullptr && bow->expression) return *bow->expression;
  return performers_[source].state.expression.value_or(values_["expression"]);
}

void Synth::aim(midi::Source source) noexcept {
  Performer& performer = performers_[source];
  Controllers& controllers = performer.controllers;
  const SourceState& state = performer.state;
  const auto frames = [&](double seconds) {
    return (heard_ & bit_of(source)) != 0 ? frames_in(seconds, sample_rate_) : 0;
  };
  const int smoothing = frames(kSmoothingSeconds);

  const float bend = state.pitch_wheel * state.bend_range.value_or(values_["bend_range"]);
  performer.bend.move_to(pitched() ? bend + state.tuning() : bend, frames(kBendSeconds));
  performer.glide = state.glide && state.portamento ? *state.glide : values_["glide"];
  performer.portamento = performer.glide > 0 && state.portamento.value_or(true);

  // Squaring gives expression and the master volume the curve that General MIDI asks for.
  const float expression = expression_of(source);
  const float loudness = expression * state.master_volume;
  const float share = fader_gain_ > 0 ? state.volume.value_or(level_gain_) / fader_gain_ : 1;
  performer.expression.move_to(expression, smoothing);
  controllers.gain.move_to(loudness * loudness * share, smoothing);

  const bool model_has_wheel = knobs_.find(midi::cc::kModWheel, state).has_value();
  const bool model_has_pressure = knobs_.find(kAftertouchController, state).has_value();
  controllers.wheel_control =
      if_turning(model_has_wheel && state.wheel_turns_model, state.mod_wheel);
  controllers.pressure_control =
      if_turning(model_has_pressure && state.pressure_turns_model, state.pressure);
  performer.mod_wheel.move_to(model_has_wheel ? 0 : state.mod_wheel, smoothing);
  performer.pressure.move_to(state.pressure, smoothing);
  performer.wheel_vibrato = state.wheel_range.value_or(values_["lfo/wheel"]);
  performer.pressure_vibrato = values_["lfo/pressure"];
  if (state.general_midi && !model_has_pressure && performer.pressure_vibrato == 0 && pitched())
    performer.pressure_vibrato = kGeneralPressureVibrato;

  performer.lfo_rate = values_["lfo/rate"];
  performer.shaded = performer.shaded || state.general_midi || state.pressure > 0;
  if (!performer.shaded) return;
  using enum SourceState::Sound;
  performer.lfo_rate *= std::exp2(kLfoRateOctaves * state.sound[lfo_rate]);
  performer.lfo_depth.move_to(state.sound[lfo_depth], smoothing);
  performer.brightness.move_to(kBrightnessOctaves * state.sound[brightness], smoothing);
  performer.resonance.move_to(state.sound[resonance], smoothing);
  controllers.attack = std::exp2(kTimeOctaves * state.sound[attack]);
  controllers.decay = std::exp2(kTimeOctaves * state.sound[decay]);
  controllers.release = std::exp2(kTimeOctaves * state.sound[release]);
}

// The others are aimed when they next play a note.
void Synth::aim_sounding() noexcept {
  each_source(voices_.sources() | heard_, [this](midi::Source source) { aim(source); });
  tick_due_ = true;
}

// The fader stands at the highest volume that anyone asks for, and each source takes its share.
void Synth::aim_fader() noexcept {
  fader_gain_ = level_gain_ = gain_from_level(values_["level"]);
  for (auto part = midi::Source::song; is_recorded(part); part = nth(part, 1))
    fader_gain_ = std::max(fader_gain_, performers_[part].state.volume.value_or(0));
  fader_ = {values_.on("mute") ? 0 : fader_gain_, values_["pan"], values_["reverb"]};
  aim_sounding();
}

void Synth::overrule(SourceValue value) noexcept {
  each_source(kEverySource, [&](midi::Source source) {
    SourceState& state = performers_[source].state;
    if (value == SourceValue::level) state.volume.reset();
    if (value == SourceValue::model_wheel) state.wheel_turns_model = false;
    if (value == SourceValue::model_pressure) state.pressure_turns_model = false;
    if (!is_by_hand(source)) return;
    if (value == SourceValue::expression) state.expression.reset();
    if (value == SourceValue::bend_range) state.bend_range.reset();
    if (value == SourceValue::wheel_range) state.wheel_range.reset();
    if (value == SourceValue::glide) state.portamento.reset();
  });
  if (value == SourceValue::expression) lift_bow(midi::Source::direct);
  aim_fader();
}

// A wheel that is up goes on making vibrato with a new sound. It must not detune a new mandolin,
// nor at rest take away a new preset's vibrato.
void Synth::carry_to_model(int controller, bool new_instrument) noexcept {
  const bool usual = knobs_.has_usual_meaning(controller);
  const bool is_wheel = controller == midi::cc::kModWheel;
  each_source(kEverySource, [&](midi::Source source) {
    SourceState& state = performers_[source].state;
    bool& turns = is_wheel ? state.wheel_turns_model : state.pressure_turns_model;
    turns = (turns || new_instrument) && usual && (is_wheel ? state.mod_wheel : state.pressure) > 0;
  });
  aim_sounding();
}

Synth::Bow* Synth::bow_of(midi::Source source) noexcept {
  if (source == midi::Source::tracker || source == midi::Source::song_tracker) return nullptr;
  return &bows_[is_by_hand(source) ? 0 : 1];
}

void Synth::lift_bow(midi::Source source) noexcept {
  Bow* bow = bow_of(source);
  if (bow == nullptr) return;
  bow->in_use = false;
  if (!std::exchange(bow->expression, std::nullopt)) return;
  aim_sounding();
  if (is_by_hand(source)) report(SynthValues::index("expression"), expression_of(source), true);
}

void Synth::follow_bows() noexcept {
  bowing_ = false;
  for (Bow& bow : bows_) {
    if (!bow.gesture.moving()) continue;
    bow.gesture.advance(since_tick_);
    bowing_ = bowing_ || bow.gesture.moving();
    const float bowed =
        bow.gesture.expression(values_["gesture_speed"], values_.on("gesture_scale"));
    constexpr float kStep = 1.0f / 256;  // keeps the reports few; a ramp smooths over the steps
    const float stepped = std::round(bowed / kStep) * kStep;
    if (!bow.in_use || bow.expression == stepped) continue;
    bow.expression = stepped;
    aim_sounding();
    if (&bow == bow_of(midi::Source::direct))
      report(SynthValues::index("expression"), stepped, true);
  }
}

}  // namespace sackbut::dsp

#include "dsp/synth/synth.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace sackbut::dsp {
namespace {

constexpr double kSwapSeconds = 0.03;
constexpr double kGestureOverSeconds = 1;
constexpr float kSoftPedalVelocity = 0.75f;  // 5 dB down
constexpr float kLongestVibratoDelay = 2;    // seconds

}  // namespace

Synth::Synth(std::uint8_t index, double sample_rate, Outbox& outbox)
    : index_(index),
      sample_rate_(sample_rate),
      outbox_(outbox),
      knobs_(index, outbox),
      bows_{{{Gesture(sample_rate)}, {Gesture(sample_rate)}}} {
  values_.set(SynthValues::index("channel"), static_cast<float>(index + 1));
  for (std::size_t each = 0; each < kSynthParameters.size(); ++each) set(each, values_.at(each));
}

void Synth::set(std::size_t index, float value) noexcept {
  turns_[index].reset();
  apply(index, value);
}

void Synth::apply(std::size_t index, float value) noexcept {
  values_.set(index, value);
  tick_due_ = true;
  switch (index) {
    case SynthValues::index("channel"):
      // No note-off will come from a channel that is no longer heard, nor a wheel's return.
      for (std::uint8_t channel = 0; channel < midi::kChannels; ++channel) {
        if (listens_to(channel)) continue;
        const midi::Source source = nth(midi::Source::port, channel);
        performers_[source].state.reset_controllers();
        release_source(source);
      }
      return;
    case SynthValues::index("voices"):
    case SynthValues::index("priority"):
    case SynthValues::index("legato"):
      if (values_["voices"] > 1) poly_voices_ = values_["voices"];
      return voices_.set_mode({values_.as<std::size_t>("voices"),
                               values_.as<midi::Priority>("priority"), values_.on("legato")});
    case SynthValues::index("lfo/pitch"):
      return vibrato_.move_to(value, audible_ ? frames_in(kSmoothingSeconds, sample_rate_) : 0);
    case SynthValues::index("level"):
    case SynthValues::index("pan"):
    case SynthValues::index("reverb"):
    case SynthValues::index("mute"):
      return aim_fader();
    default:
      return aim_sounding();
  }
}

void Synth::set_instrument_parameter(std::size_t index, float value) noexcept {
  if (!patch_) return;
  knobs_.set(index, value);
  for (const int controller : {midi::cc::kModWheel, kAftertouchController}) {
    if (knobs_.find(controller) == index) carry_to_model(controller, false);
  }
  tick_due_ = true;
}

void Synth::use_isas(const VoiceIsas& isas) noexcept {
  isas_ = isas;  // taken up at the next tick, so that a switch leaves the ticks where they were
}

void Synth::install(std::unique_ptr<Patch> patch) noexcept {
  knobs_.use(*patch);
  outbox_.releases.release(std::exchange(arriving_, std::move(patch)));
  if (!leaving_) swap_instruments();
}

void Synth::swap_instruments() noexcept {
  leaving_ = std::exchange(patch_, std::move(arriving_));
  leaving_pitches_ = pitches_;
  leaving_gain_ = Ramp(1);
  leaving_gain_.move_to(0, frames_in(kSwapSeconds, sample_rate_));
  leaving_sources_ = audible_ ? voices_.sources() : 0;
  if (!audible_) retire_leaving();
  for (const int controller : {midi::cc::kModWheel, kAftertouchController})
    carry_to_model(controller, true);
  voices_.use(*patch_->instrument);
  tick_due_ = true;
}

void Synth::retire_leaving() noexcept {
  if (leaving_) leaving_->instrument->retire();
  outbox_.releases.release(std::move(leaving_));
}

bool Synth::listens_to(std::uint8_t channel) const noexcept {
  return values_.as("channel") == 0 || values_.as("channel") == channel + 1;
}

bool Synth::in_zone(const midi::Event& event) const noexcept {
  if (event.type != midi::Type::note_on || !(event.value > 0)) return true;
  const float key = within(std::round(event.number), 0, 127);
  const float velocity = within(std::round(event.value), 1, 127);
  return key >= values_["low_key"] && key <= values_["high_key"] &&
         velocity >= values_["low_velocity"] && velocity <= values_["high_velocity"];
}

midi::Source Synth::owner_of(const midi::Event& event, midi::Source sender) const noexcept {
  midi::Source owner = sender;
  if (event.type != midi::Type::note_off || !is_osc(sender)) return owner;
  for (const midi::Key& key : voices_.keys()) {
    if (key.id.number != event.number || !is_osc(key.id.source)) continue;
    owner = key.id.source;
    if (owner == sender) break;
  }
  return owner;
}

void Synth::play(const midi::Event& event, midi::Source source) noexcept {
  if (!patch_) return;
  tick_due_ = true;
  switch (event.type) {
    case midi::Type::note_on:
      if (event.value > 0) return press(event, source);
      [[fallthrough]];
    case midi::Type::note_off:
      return voices_.lift({source, event.number});
    case midi::Type::control:
      control(static_cast<int>(event.number), within(event.value, 0, 127), source);
      return aim(source);
    case midi::Type::pressure:
      control(kAftertouchController, within(event.value, 0, 127), source);
      return aim(source);
    case midi::Type::key_pressure:
      return voices_.lean({source, event.number}, within(event.value / 127, 0, 1));
    case midi::Type::bend:
      performers_[source].state.pitch_wheel = within(event.value, -1, 1);
      return aim(source);
    case midi::Type::program:
      if (knobs_.choose_program(event.number, performers_[source].state, source)) return;
      if (values_.on("program_change"))
        outbox_.report(ProgramChanged{index_, static_cast<int>(event.number)});
      return;
    case midi::Type::gesture:
      if (Bow* bow = bow_of(source)) {
        bow->in_use = true;
        bow->gesture.move_to(event.number, event.value, frame_);
        bowing_ = bowing_ || bow->gesture.moving();
      }
      return;
  }
}

void Synth::press(const midi::Event& event, midi::Source source) noexcept {
  // A bow that has been put down must not leave the keyboard silent.
  const Bow* bow = bow_of(source);
  if (bow != nullptr && bow->in_use && bow->gesture.seconds_at_rest(frame_) > kGestureOverSeconds)
    lift_bow(source);
  aim(source);

  Performer& performer = performers_[source];
  SourceState& state = performer.state;
  float velocity = 1 - values_["velocity"] * (1 - within(event.value / 127, 0, 1));
  if (state.soft) velocity *= kSoftPedalVelocity;
  const float key = within(event.number, 0, 128);
  float pitch = key + values_["transpose"];
  if (pitched()) pitch += state.scale_tuning[static_cast<std::size_t>(key) % 12];
  performer.vibrato_wait = kLongestVibratoDelay * at_least(state.sound[SourceState::lfo_delay], 0);
  voices_.press({{source, event.number}, pitch, velocity});
  state.glide_from.reset();
  state.rpn_half = SourceState::Half::none;
}

void Synth::release_source(midi::Source source) noexcept {
  SourceState& state = performers_[source].state;
  state.sustain = state.sostenuto = state.soft = state.legato = false;
  voices_.lift_all(source);
  voices_.follow_pedals(source);
  aim(source);
  tick_due_ = true;
}

void Synth::panic() noexcept {
  voices_.silence(kEverySource);
  each_source(kEverySource, [this](midi::Source source) {
    performers_[source].state.reset_controllers();
    performers_[source].state.master_volume = 1;
  });
  for (const midi::Source source : {midi::Source::direct, midi::Source::song}) lift_bow(source);
  for (const int controller : {midi::cc::kModWheel, kAftertouchController})
    knobs_.show(controller, std::nullopt);
  apply(SynthValues::index("expression"), 1);
  report(SynthValues::index("expression"), 1, true);
}

// Every event makes a tick fall due at its own frame. Ticks therefore depend on the events alone,
// and never on where a period ends.
void Synth::tick(const ProcessContext& block, std::size_t offset) noexcept {
  const ProcessContext context = block.after(offset);
  if (bowing_) follow_bows();
  if (leaving_ && !leaving_gain_.moving()) {
    retire_leaving();
    leaving_sources_ = 0;
    if (arriving_) swap_instruments();
  }
  const double seconds = static_cast<double>(since_tick_) / sample_rate_;
  vibrato_.skip(since_tick_);
  if (values_.on("lfo/sync")) {
    const double beats = beats_in_note(values_.as("lfo/sync"));
    each_source(voices_.sources() | leaving_sources_, [&](midi::Source source) {
      performers_[source].follow_beat(context.beat / beats, context.tempo / (60 * beats), seconds,
                                      (heard_ & bit_of(source)) == 0);
    });
  }
  each_source(voices_.sources() | leaving_sources_, [&](midi::Source source) {
    performers_[source].tick(since_tick_, seconds, vibrato_.value());
  });

  Performance performance{{}, since_tick_, isas_, context};
  if (leaving_) {
    performance.pitches = std::span(leaving_pitches_).first(leaving_->instrument->slots());
    leaving_->instrument->tick(performance);
  }
  voices_.tick(seconds, pitches_);
  performance.pitches = std::span(pitches_).first(patch_->instrument->slots());
  patch_->instrument->tick(performance);
  voices_.free_finished();

  const midi::SourceSet sounding = voices_.sources() | leaving_sources_;
  if (sounding != heard_) rest(std::exchange(heard_, sounding) & ~sounding);
  since_tick_ = 0;
  tick_due_ = false;
}

void Synth::rest(midi::SourceSet sources) noexcept {
  each_source(sources, [this](midi::Source source) { performers_[source].rest(); });
}

void Synth::render_part(std::span<float> out, std::size_t offset) noexcept {
  const auto side = std::span(side_).subspan(offset, out.size());
  const auto add = [&](const Patch& patch) {
    patch.stereo ? patch.instrument->render_stereo(out, side) : patch.instrument->render(out);
  };
  if (leaving_) {
    add(*leaving_);
    leaving_gain_.scale({out.data(), side.data()}, out.size());
  }
  add(*patch_);
}

std::size_t Synth::render_sounding(std::span<float> out, const ProcessContext& context) noexcept {
  std::ranges::fill(out, 0.0f);
  stereo_ = patch_->stereo || (leaving_ && leaving_->stereo) || (arriving_ && arriving_->stereo);
  if (stereo_) std::fill_n(side_.begin(), out.size(), 0.0f);
  std::size_t done = 0;
  while (done < out.size()) {
    if (tick_due_ || since_tick_ == kTickFrames) {
      tick(context, done);
      if (idle()) break;
    }
    const auto part = out.subspan(done, std::min(out.size() - done, kTickFrames - since_tick_));
    render_part(part, done);
    each_source(heard_, [&](midi::Source source) {
      performers_[source].controllers.gain.skip(part.size());
    });
    since_tick_ += part.size();
    done += part.size();
    audible_ = true;
  }
  if (idle()) {
    audible_ = false;
    vibrato_.finish();
  }
  return done;
}

}  // namespace sackbut::dsp

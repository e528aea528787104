#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>

#include "dsp/core/tempo.h"
#include "dsp/effects/effect.h"
#include "dsp/effects/smoothed.h"

namespace sackbut::dsp {

constexpr std::size_t kSides = 2;
using Sides = std::array<float*, kSides>;

constexpr Parameter mix_parameter(float initial) {
  return amount("mix", initial, "Share of the effect in the output; the rest is the dry signal");
}
constexpr Parameter kBypassParameter =
    toggle("bypass", false, "Passes the input through untouched");

// How an effect's sound outlasts its input.
enum class Tail : std::uint8_t {
  none,        // by a few frames at most
  brief,       // in a short delay line, which fills before the effect fades in, to leave no gap
  resonance,   // in a filter or the like, which a bypass fades out
  delayed,     // in a long delay line, which a bypass lets play out
  circulating  // in a delay line with feedback, which a bypass lets ring out
};

// What all effects share: mix, bypass, tails, and keeping NaN out. An effect adds its wet signal.
class Pedal : public Effect {
 public:
  void use_isa(Isa isa) noexcept final { isa_ = isa; }
  void process(StereoBlock block, const ProcessContext& context) noexcept final;
  void clear() noexcept final;
  bool ringing() const noexcept final;
  void set_status(ChainStatus status) noexcept final;
  bool has_trails() const noexcept final { return tail_ >= Tail::delayed; }

 protected:
  Pedal(double sample_rate, Tail tail) : sample_rate_(sample_rate), tail_(tail) {}

  // Takes up the parameters, before the first frame and after any has changed.
  virtual void update() noexcept = 0;

  // Writes the wet signal, and leaves `in` as it is unless the effect `alters_dry`.
  virtual void render(Sides in, Sides wet, std::size_t frames) noexcept = 0;

  // May take the place of `render` and the mixing, in one pass, for as many frames from the start
  // as it can; it returns that count. The gains are at rest, and the input is not yet rid of NaN.
  // It sets `heard` if the input or the wet signal is audible.
  virtual std::size_t render_mixed(StereoBlock /*block*/, float /*dry_gain*/, float /*wet_gain*/,
                                   bool& /*heard*/) noexcept {
    return 0;
  }

  // Whether `render` also changes `in`, which it may do as far as its `engagement` goes.
  virtual bool alters_dry() const noexcept { return false; }
  float engagement(int frames_ahead) const noexcept {
    return engaged_.value_after(frames_ahead) * kept_.value_after(frames_ahead);
  }

  // For how many frames sound can stay inside without showing in the wet signal.
  virtual std::size_t memory() const noexcept { return 0; }

  // How long the effect runs unheard before it fades in, to leave no gap.
  virtual std::size_t filling_time() const noexcept { return tail_ == Tail::brief ? memory() : 0; }

  // Forgets all sound.
  virtual void reset() noexcept {}

  // Takes the place of `render` while the effect is bypassed and silent.
  virtual void idle(std::size_t /*frames*/) noexcept {}

  // For an effect with `sync`, whose `update` also runs when the tempo changes. While `sync` is off
  // these give back the effect's own setting. A note that is longer than `longest` is halved.
  double synced_time(double seconds, double longest) const noexcept;
  float synced_rate(float hertz, double notes_per_cycle = 1) const noexcept;
  void sync_to(double beats) noexcept { note_beats_ = beats; }
  // Every kMaxBlock frames while `sync` is on, with the notes that have passed since beat 0. After
  // a time in which the effect was not heard, it may `jump` there.
  virtual void follow_beat(double /*notes*/, bool /*jump*/) noexcept {}

  // The frames that a change should take, which are none until the effect is heard.
  int glide(double seconds = kSmoothingSeconds) const noexcept {
    return awake_ ? frames_in(seconds, sample_rate_) : 0;
  }

  void changed(float mix, bool bypass) noexcept;
  double sample_rate() const noexcept { return sample_rate_; }
  // During `update`, `render` and `idle`.
  const ProcessContext& context() const noexcept { return context_; }
  Isa isa() const noexcept { return isa_; }
  bool joining() const noexcept { return status_ == ChainStatus::joining; }
  bool removed() const noexcept { return status_ == ChainStatus::removed; }

 private:
  static constexpr std::size_t kLongAgo = std::numeric_limits<std::size_t>::max() / 2;

  void take_changes() noexcept;
  void take_context(const ProcessContext& context) noexcept;
  void run(StereoBlock block) noexcept;
  bool can_sleep() const noexcept;
  Sides feed(Sides in, std::size_t frames) noexcept;
  void prepare_gains(std::size_t frames) noexcept;
  void forget() noexcept;

  std::array<Row, kSides> fed_{};
  std::array<Row, kSides> wet_{};
  Row dry_gains_{};
  Row wet_gains_{};

  double sample_rate_;
  ProcessContext context_;
  Tail tail_;
  Isa isa_ = Isa::c;
  ChainStatus status_ = ChainStatus::playing;
  double note_beats_ = 0;         // 0 without sync
  std::uint64_t next_frame_ = 0;  // the context's, unless the chain rests meanwhile
  float wanted_mix_ = 1;
  bool bypass_ = false;

  Ramp mix_;
  Ramp engaged_;   // 0 when bypassed
  Smoothed feed_;  // the share of the input that reaches a delay line
  Ramp kept_{1};   // the share of the wet signal that `clear` has left
  std::size_t filling_frames_ = 0;
  std::size_t clearing_frames_ = 0;
  std::size_t bypassed_frames_ = 0;
  std::size_t quiet_frames_ = kLongAgo;
  bool changed_ = true;
  bool gains_rest_ = false;
  bool started_ = false;
  bool awake_ = false;
};

// A pedal with the values of its table of parameters.
template <const auto& Table>
class PedalWith : public Pedal {
 public:
  void set(std::size_t index, float value) noexcept final {
    values_.set(index, value);
    if constexpr (std::ranges::count(Table, std::string_view("sync"), &Parameter::name) > 0) {
      if (Table[index].name == "sync") sync_to(beats_in_note(static_cast<int>(value)));
    }
    changed(values_["mix"], values_.on("bypass"));
  }

  static constexpr std::span<const Parameter> kParameters = Table;

 protected:
  PedalWith(double sample_rate, Tail tail) : Pedal(sample_rate, tail) {
    changed(values_["mix"], values_.on("bypass"));
  }

  const Values<Table>& values() const noexcept { return values_; }

 private:
  Values<Table> values_;
};

template <typename Type>
EffectType describe_effect(std::string_view name, std::string_view help) {
  return {name, help, Type::kParameters, [](double sample_rate) -> std::unique_ptr<Effect> {
            return std::make_unique<Type>(sample_rate);
          }};
}

}  // namespace sackbut::dsp

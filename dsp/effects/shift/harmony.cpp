#include <algorithm>
#include <cmath>

#include "dsp/core/units.h"
#include "dsp/effects/pedal.h"
#include "dsp/effects/shift/grain_voice.h"
#include "dsp/effects/shift/note_follower.h"

namespace sackbut::dsp {
namespace {

// Time to know a note of 150 Hz. The second voice is a little later, or the two would make each
// consonant twice as strong.
constexpr double kVoiceDelay = 0.013;
constexpr double kSecondVoiceDelay = 0.0155;

constexpr std::array kHarmonyParameters = {
    integer("steps", -24, 24, 2, Unit::none,
            "Adds a voice this many steps of the scale away: 2 is a third above, 0 is off"),
    integer("steps2", -24, 24, 0, Unit::none, "Adds a second voice in the same way"),
    number("level", -24, 6, 0, Unit::decibels, Taper::linear, "Level of the first voice"),
    number("level2", -24, 6, 0, Unit::decibels, Taper::linear, "Level of the second voice"),
    amount("spread", 0, "Moves the first voice to the left and the second to the right"),
    amount("correct", 0, "How far the lead and the voices are pulled into the key"),
    toggle("formant", true, "Keeps the vowel or the horn's tone; off moves it with the pitch"),
    mix_parameter(0.5f),
    kBypassParameter,
};

// It works a hop ahead, so all that it decides falls on fixed frames.
class Harmony final : public PedalWith<kHarmonyParameters> {
 public:
  explicit Harmony(double rate)
      : PedalWith(rate, Tail::resonance),
        detector_(rate, kVoiceDelay * rate),
        hop_(detector_.hop()),
        input_(static_cast<std::size_t>(GrainVoice::kReach * rate)),
        follower_(static_cast<float>(static_cast<double>(hop_) / rate)),
        voices_{Voice{{rate, hop_, kVoiceDelay * rate}},
                Voice{{rate, hop_, kSecondVoiceDelay * rate}}},
        lead_(rate, hop_, kVoiceDelay * rate),
        added_{AlignedFloats(hop_), AlignedFloats(hop_)},
        corrected_(hop_),
        corrected_shares_(hop_) {}

 private:
  struct Voice {
    GrainVoice grains;
    int steps = 0;  // the last that was not 0, to fade out with
    std::array<Ramp, kSides> gains;
  };

  void update() noexcept override {
    const std::array steps = {values().as("steps"), values().as("steps2")};
    const std::array levels = {values()["level"], values()["level2"]};
    for (std::size_t index = 0; index < voices_.size(); ++index) {
      Voice& voice = voices_[index];
      if (steps[index] != 0) voice.steps = steps[index];
      const float gain = steps[index] != 0 ? gain_from_decibels(levels[index]) : 0;
      for (std::size_t side = 0; side < kSides; ++side) {
        const float power = 1 + (side == index ? 1.0f : -1.0f) * values()["spread"];
        voice.gains[side].move_to(gain * std::sqrt(power), glide());
      }
    }
    const bool adds = steps[0] != 0 || steps[1] != 0;
    alone_.move_to(adds ? 0 : 1, glide());
    correcting_.move_to(values().on("correct") ? 1 : 0, glide());
    const bool late =
        !values().on("bypass") && ((adds && values().on("mix")) || values().on("correct"));
    publish_latency(late ? static_cast<std::size_t>(std::lround(kVoiceDelay * sample_rate())) : 0);
  }

  void render(Sides in, Sides wet, std::size_t frames) noexcept override {
    for (std::size_t frame = 0; frame < frames; ++frame)
      mean_[frame] = 0.5f * (in[0][frame] + in[1][frame]);
    entry_.scale({mean_.data()}, frames);
    for (std::size_t done = 0; done < frames;) {
      const std::size_t count = std::min(frames - done, hop_ - played_);
      input_.push(&mean_[done], count);
      for (std::size_t side = 0; side < kSides; ++side)
        play(in[side] + done, wet[side] + done, &added_[side][played_], done, count);
      alone_.skip(count);
      done += count;
      played_ = (played_ + count) % hop_;
      if (played_ == 0) make_hop();
    }
  }

  // The corrected lead takes the dry signal's place. With no voice to add, it is the wet one too.
  void play(float* __restrict dry, float* __restrict wet, const float* added, std::size_t start,
            std::size_t count) const noexcept {
    const Ramp alone = alone_;
    const float* corrected = &corrected_[played_];
    const float* shares = &corrected_shares_[played_];
    for (int frame = 0; frame < static_cast<int>(count); ++frame) {
      const float share = shares[frame] * engagement(static_cast<int>(start) + frame);
      dry[frame] += share * (corrected[frame] - dry[frame]);
      wet[frame] = added[frame] + alone.value_after(frame) * dry[frame];
    }
  }

  void make_hop() noexcept {
    detector_.push(input_.end() - hop_, isa());
    const Waves waves = detector_.waves();
    const MusicalKey key = context().key;
    if (waves.period > 0) {
      follower_.follow(static_cast<float>(pitch_from_hertz(sample_rate() / waves.period)), key);
    } else {
      follower_.rest();
    }

    const float correct = values()["correct"];
    for (AlignedFloats& side : added_) std::ranges::fill(side, 0.0f);
    for (Voice& voice : voices_) {
      if (voice.gains[0].rests_at(0) && voice.gains[1].rests_at(0)) {
        voice.grains.reset();
      } else {
        add_voice(voice, sing(voice.grains, waves, follower_.interval(key, voice.steps, correct)));
      }
    }
    if (correcting_.rests_at(0)) {
      lead_.reset();
    } else {
      std::copy_n(sing(lead_, waves, follower_.correction(correct)), hop_, corrected_.data());
    }
    correcting_.fill(corrected_shares_);
  }

  const float* sing(GrainVoice& voice, Waves waves, float semitones) noexcept {
    return voice.render(input_, waves, semitones, values().on("formant"), isa());
  }

  void add_voice(Voice& voice, const float* __restrict samples) noexcept {
    for (std::size_t side = 0; side < kSides; ++side) {
      const Ramp gain = voice.gains[side];
      float* added = added_[side].data();
      for (int frame = 0; frame < static_cast<int>(hop_); ++frame)
        added[frame] += gain.value_after(frame) * samples[frame];
      voice.gains[side].skip(hop_);
    }
  }

  bool alters_dry() const noexcept override { return !correcting_.rests_at(0); }
  std::size_t memory() const noexcept override { return input_.length(); }
  std::size_t filling_time() const noexcept override {
    return static_cast<std::size_t>(2 * kSecondVoiceDelay * sample_rate());
  }

  void reset() noexcept override {
    detector_.reset();
    input_.clear();
    follower_ = NoteFollower(static_cast<float>(static_cast<double>(hop_) / sample_rate()));
    for (Voice& voice : voices_) voice.grains.reset();
    lead_.reset();
    for (AlignedFloats& side : added_) std::ranges::fill(side, 0.0f);
    std::ranges::fill(corrected_, 0.0f);
    played_ = 0;
    entry_.move_to(0, 0);
    entry_.move_to(1, glide());
  }

  Row mean_{};
  PeriodDetector detector_;
  std::size_t hop_;
  History input_;
  NoteFollower follower_;
  std::array<Voice, 2> voices_;
  GrainVoice lead_;
  std::array<AlignedFloats, kSides> added_;
  AlignedFloats corrected_;
  AlignedFloats corrected_shares_;
  Ramp correcting_;
  Ramp alone_;
  Ramp entry_{1};           // fades the input in after a reset
  std::size_t played_ = 0;  // of this hop
};

}  // namespace

EffectType harmony_effect() {
  EffectType type =
      describe_effect<Harmony>("harmony", "Adds voices in the key to one singer or horn");
  type.has_latency = true;
  return type;
}

}  // namespace sackbut::dsp

// FluidSynth only plays the samples. The synth keeps the keys, pedals, bend and expression of each
// player, as for any instrument, so each slot has a MIDI channel and an output of its own.
#include "dsp/soundfont/sound_font_instrument.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <utility>

#include "dsp/core/peak.h"
#include "dsp/core/units.h"
#include "dsp/kernels/approximations.h"

namespace sackbut::dsp {
namespace {

constexpr std::size_t kFontBlock = FluidSynth::kBlock;
constexpr std::size_t kMostFontSlots = 128;  // FluidSynth has no more outputs
constexpr int kSamplesPerSlot = 8;           // two sides, layers, and strokes that still ring
constexpr double kChokeSeconds = 0.02;
constexpr float kSlurReleaseTimecents = -3600;  // 100 dB in 0.125 s
constexpr float kResonanceCentibels = 120;
constexpr float kOctaveCents = 1200;

// What may change under a note, as offsets to the font's own values.
constexpr std::array kPlayedGenerators = {fluid::kFineTune,        fluid::kFilterCutoff,
                                          fluid::kFilterResonance, fluid::kVolumeAttack,
                                          fluid::kVolumeDecay,     fluid::kVolumeRelease};
using GeneratorOffsets = std::array<float, kPlayedGenerators.size()>;

// Above its highest rate, FluidSynth is told a lower one. Every time and frequency in a font is on
// a scale of cents, so an offset to each makes up for that.
double told_rate(double sample_rate) { return std::min(sample_rate, FluidSynth::kMaxRate); }

class SoundFontInstrument final : public Instrument {
 public:
  SoundFontInstrument(std::shared_ptr<const SoundFont> font, double sample_rate, std::size_t slots);

  std::size_t slots() const noexcept override { return slots_.size(); }
  bool pitched() const noexcept override { return values_.as("bank") != kDrumBank; }
  void start(std::size_t slot, float pitch, float velocity,
             const Controllers& controllers) noexcept override;
  void lean(std::size_t /*slot*/, float /*pressure*/) noexcept override {}
  void release(std::size_t slot) noexcept override { slots_[slot].lifted = true; }
  void cut(std::size_t slot) noexcept override;
  float loudness(std::size_t slot) const noexcept override {
    return slots_[slot].active ? std::max(slots_[slot].peak, 1e-6f) : 0;
  }
  void tick(const Performance& performance) noexcept override;
  void render(std::span<float> out) noexcept override;
  void render_stereo(std::span<float> mid, std::span<float> side) noexcept override;
  void set(std::size_t index, float value) noexcept override;
  float setting(std::size_t index) const noexcept override { return values_.at(index); }
  void retire() noexcept override;

 private:
  struct Stroke {
    int key = 0, velocity = 0;
    const SoundFont::Program* program = nullptr;
  };
  // What the synth asks for waits here until FluidSynth's next block.
  struct Slot {
    bool active = false;
    bool lifted = false;
    bool was_cut = false;
    bool has_voices = false;  // after the last block
    bool drained = false;     // and nothing is left in `sides` either
    std::optional<Stroke> due;
    Stroke playing;
    int exclusive_class = 0;
    float pitch = 0, peak = 0;
    const Controllers* controllers = nullptr;
    Ramp fade{1};
    GeneratorOffsets sent{};
    alignas(32) std::array<std::array<float, kFontBlock>, 2> sides{};
  };

  void make_up_for_rate(int channel) noexcept;
  GeneratorOffsets offsets_for(const Slot& slot) const noexcept;
  void send_offsets(int channel) noexcept;
  void strike(int channel) noexcept;
  void choke_others(int channel) noexcept;
  void render_block() noexcept;
  std::span<fluid::Voice*> playing_voices() noexcept;

  const fluid::Api& api_ = fluid::api();
  std::shared_ptr<const SoundFont> font_;
  double sample_rate_;
  float rate_cents_;
  std::vector<Slot> slots_;
  std::vector<fluid::Voice*> voices_;
  std::vector<float*> outputs_;
  FluidSynth synth_;
  int font_id_;
  SoundFontValues values_;
  Ramp gain_{1};
  bool sounding_ = false;
  std::size_t position_ = kFontBlock;  // in the slots' `sides`
};

SoundFontInstrument::SoundFontInstrument(std::shared_ptr<const SoundFont> font, double sample_rate,
                                         std::size_t slots)
    : font_(std::move(font)),
      sample_rate_(sample_rate),
      rate_cents_(kOctaveCents *
                  static_cast<float>(std::log2(sample_rate / told_rate(sample_rate)))),
      slots_(slots),
      voices_(std::max<std::size_t>(slots, 8) * kSamplesPerSlot),
      outputs_(2 * slots),
      synth_({told_rate(sample_rate), static_cast<int>(slots), static_cast<int>(voices_.size())}),
      font_id_(synth_.borrow(
          [this](int bank, int number) { return font_->nearest(bank, number).preset; })) {
  for (int channel = 0; channel < std::ssize(slots_); ++channel) make_up_for_rate(channel);
  // Its buffers get their pages here, and not on the audio thread.
  api_.synth_process(synth_.get(), kFontBlock, 0, nullptr, 0, nullptr);
}

void SoundFontInstrument::make_up_for_rate(int channel) noexcept {
  using namespace fluid;
  for (const fluid::Generator time : {kModLfoDelay, kVibratoDelay, kModDelay, kModAttack, kModHold,
                                      kModDecay, kModRelease, kVolumeDelay, kVolumeHold})
    api_.synth_set_gen(synth_.get(), channel, time, rate_cents_);
  for (const fluid::Generator frequency : {kModLfoFrequency, kVibratoFrequency})
    api_.synth_set_gen(synth_.get(), channel, frequency, -rate_cents_);
}

void SoundFontInstrument::set(std::size_t index, float value) noexcept {
  if (index >= kSoundFontParameters.size()) return;
  values_.set(index, value);
  gain_.move_to(gain_from_decibels(values_["gain"]),
                sounding_ ? frames_in(kSmoothingSeconds, sample_rate_) : 0);
}

void SoundFontInstrument::start(std::size_t slot, float pitch, float velocity,
                                const Controllers& controllers) noexcept {
  Slot& own = slots_[slot];
  if (!own.active) own.sides = {};
  own.fade.move_to(1, own.active ? frames_in(kCutSeconds, sample_rate_) : 0);
  own.due = {static_cast<int>(std::lround(within(pitch, 0, 127))),
             static_cast<int>(std::lround(within(127 * velocity, 1, 127))),
             &font_->nearest(values_.as("bank"), values_.as("program") - 1)};
  own.controllers = &controllers;
  own.active = sounding_ = true;
  own.lifted = own.drained = false;
}

void SoundFontInstrument::cut(std::size_t slot) noexcept {
  Slot& own = slots_[slot];
  own.due.reset();
  own.was_cut = true;
  own.fade.move_to(0, frames_in(kCutSeconds, sample_rate_));
}

void SoundFontInstrument::tick(const Performance& performance) noexcept {
  sounding_ = false;
  for (std::size_t index = 0; index < slots_.size(); ++index) {
    Slot& slot = slots_[index];
    slot.active = slot.active && !slot.drained;
    if (slot.active) slot.pitch = performance.pitches[index];
    sounding_ = sounding_ || slot.active;
  }
  if (sounding_) return;
  position_ = kFontBlock;  // so the next note starts at its own frame
  gain_.finish();
}

GeneratorOffsets SoundFontInstrument::offsets_for(const Slot& slot) const noexcept {
  const Controllers& played = *slot.controllers;
  const auto timecents = [&](float factor) {
    return (factor != 1 ? kOctaveCents * std::log2(factor) : 0) + rate_cents_;
  };
  const float semitones = within(slot.pitch - static_cast<float>(slot.playing.key), -96, 96);
  return {100 * semitones - rate_cents_,
          kOctaveCents * (played.brightness + values_["brightness"]) - rate_cents_,
          kResonanceCentibels * played.resonance,
          timecents(played.attack),
          timecents(played.decay),
          timecents(played.release) + kOctaveCents * values_["release"]};
}

void SoundFontInstrument::send_offsets(int channel) noexcept {
  Slot& slot = slots_[channel];
  const GeneratorOffsets offsets = offsets_for(slot);
  for (std::size_t index = 0; index < offsets.size(); ++index) {
    if (std::exchange(slot.sent[index], offsets[index]) != offsets[index])
      api_.synth_set_gen(synth_.get(), channel, kPlayedGenerators[index], offsets[index]);
  }
}

std::span<fluid::Voice*> SoundFontInstrument::playing_voices() noexcept {
  api_.synth_get_voicelist(synth_.get(), voices_.data(), static_cast<int>(voices_.size()), -1);
  return {voices_.begin(), std::ranges::find(voices_, nullptr)};
}

// A key that is struck again rings on under its new stroke, as on a piano. In mono another key
// takes the slot, and then the old note makes way quickly, at the pitch that it had.
void SoundFontInstrument::strike(int channel) noexcept {
  Slot& slot = slots_[channel];
  const Stroke before = std::exchange(slot.playing, *std::exchange(slot.due, std::nullopt));
  const bool makes_way = std::exchange(slot.was_cut, false) || before.key != slot.playing.key;
  if (slot.has_voices && makes_way) {
    const float retuning = slot.sent[0] - offsets_for(slot)[0];
    for (fluid::Voice* voice : playing_voices()) {
      if (api_.voice_get_channel(voice) != channel) continue;
      const auto change = [&](fluid::Generator generator, auto new_value) {
        api_.voice_gen_set(voice, generator, new_value(api_.voice_gen_get(voice, generator)));
        api_.voice_update_param(voice, generator);
      };
      change(fluid::kFineTune, [&](float cents) { return cents + retuning; });
      change(fluid::kVolumeRelease,
             [](float timecents) { return std::min(timecents, kSlurReleaseTimecents); });
    }
    api_.synth_noteoff(synth_.get(), channel, before.key);
  }
  send_offsets(channel);
  const SoundFont::Program& program = *slot.playing.program;
  api_.synth_program_select(synth_.get(), channel, font_id_, program.bank, program.number);
  api_.synth_noteon(synth_.get(), channel, slot.playing.key, slot.playing.velocity);
  choke_others(channel);
}

// A closed hi-hat ends an open one. FluidSynth sees to that only within a channel.
void SoundFontInstrument::choke_others(int channel) noexcept {
  Slot& slot = slots_[channel];
  slot.exclusive_class = 0;
  for (fluid::Voice* voice : playing_voices()) {
    const auto own = static_cast<int>(api_.voice_gen_get(voice, fluid::kExclusiveClass));
    if (own != 0 && api_.voice_get_channel(voice) == channel) slot.exclusive_class = own;
  }
  if (slot.exclusive_class == 0) return;
  for (Slot& other : slots_) {
    if (&other == &slot || !other.active || other.due ||
        other.playing.program != slot.playing.program ||
        other.exclusive_class != slot.exclusive_class)
      continue;
    other.was_cut = true;
    other.fade.move_to(0, frames_in(kChokeSeconds, sample_rate_));
  }
}

void SoundFontInstrument::render_block() noexcept {
  for (int channel = 0; channel < std::ssize(slots_); ++channel) {
    Slot& slot = slots_[channel];
    for (const std::size_t side : {0, 1})
      outputs_[2 * static_cast<std::size_t>(channel) + side] =
          slot.active ? slot.sides[side].data() : nullptr;
    if (!slot.active) continue;
    slot.sides = {};
    slot.drained = !slot.due && !slot.has_voices;
    slot.due ? strike(channel) : send_offsets(channel);
    if (std::exchange(slot.lifted, false))
      api_.synth_noteoff(synth_.get(), channel, slot.playing.key);
    if (slot.fade.rests_at(0)) api_.synth_all_sounds_off(synth_.get(), channel);
    slot.has_voices = false;
  }
  api_.synth_process(synth_.get(), kFontBlock, 0, nullptr, static_cast<int>(outputs_.size()),
                     outputs_.data());
  for (fluid::Voice* voice : playing_voices())
    slots_[api_.voice_get_channel(voice)].has_voices = true;
  for (Slot& slot : slots_) {
    if (!slot.active) continue;
    // It falls slowly enough to span a low note's cycle.
    slot.peak = std::max({0.97f * slot.peak, peak_of(slot.sides[0]), peak_of(slot.sides[1])});
  }
  position_ = 0;
}

void add_mid_and_side(const float* left, const float* right, const float* gains,
                      float* __restrict mid, float* __restrict side, std::size_t frames) {
  for (std::size_t frame = 0; frame < frames; ++frame) {
    mid[frame] += (left[frame] + right[frame]) * gains[frame];
    side[frame] += (left[frame] - right[frame]) * gains[frame];
  }
}

void SoundFontInstrument::render_stereo(std::span<float> mid, std::span<float> side) noexcept {
  for (std::size_t done = 0; done < mid.size() && sounding_;) {
    if (position_ == kFontBlock) render_block();
    const std::size_t frames = std::min(mid.size() - done, kFontBlock - position_);
    for (Slot& slot : slots_) {
      if (!slot.active) continue;
      alignas(32) std::array<float, kFontBlock> gains;
      const Ramp played = slot.controllers->gain, fade = slot.fade, gain = gain_;
      for (int frame = 0; frame < static_cast<int>(frames); ++frame) {
        gains[frame] = 0.5f * played.value_after(static_cast<int>(done) + frame) *
                       fade.value_after(frame) * gain.value_after(frame);
      }
      add_mid_and_side(&slot.sides[0][position_], &slot.sides[1][position_], gains.data(),
                       &mid[done], &side[done], frames);
      slot.fade.skip(frames);
    }
    gain_.skip(frames);
    position_ += frames;
    done += frames;
  }
}

void SoundFontInstrument::render(std::span<float> out) noexcept {
  std::array<float, kTickFrames> unused{};
  render_stereo(out, std::span(unused).first(out.size()));
}

// FluidSynth counts the uses of the font's samples without a lock, so ours end on this thread.
void SoundFontInstrument::retire() noexcept {
  api_.synth_all_sounds_off(synth_.get(), -1);
  api_.synth_process(synth_.get(), kFontBlock, 0, nullptr, 0, nullptr);
  for (int channel = 0; channel < std::ssize(slots_); ++channel)
    api_.synth_unset_program(synth_.get(), channel);
}

}  // namespace

std::unique_ptr<SoundFontPatch> make_sound_font_patch(std::shared_ptr<const SoundFont> font,
                                                      double sample_rate, std::size_t slots) {
  auto patch = std::make_unique<SoundFontPatch>();
  patch->font = font;
  patch->instrument = std::make_unique<SoundFontInstrument>(std::move(font), sample_rate,
                                                            std::min(slots, kMostFontSlots));
  patch->parameters = kSoundFontParameters;
  patch->stereo = true;
  return patch;
}

}  // namespace sackbut::dsp

#include "dsp/soundfont/general_midi.h"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "dsp/core/peak.h"
#include "midi/system.h"

namespace sackbut::dsp {
namespace {

constexpr int kGeneralMidiDrums = 9;
constexpr int kGeneralMidiPolyphony = 1024;
constexpr float kEnsembleGain = 0.4f;  // leaves room for sixteen parts
constexpr int kDefaultReverbSend = 40;
constexpr float kFaintestReverb = 1e-5f;
constexpr double kSilenceSeconds = 0.1;

double checked_rate(double sample_rate) {
  if (sample_rate <= FluidSynth::kMaxRate) return sample_rate;
  throw std::runtime_error("a General MIDI file plays at up to 96000 Hz; give a lower --rate");
}

}  // namespace

GeneralMidi::GeneralMidi(std::shared_ptr<const SoundFont> font, double sample_rate)
    : font_(std::move(font)),
      sample_rate_(sample_rate),
      synth_({checked_rate(sample_rate), 1, kGeneralMidiPolyphony, true}),
      has_drums_(font_->programs().back().bank == kDrumBank),
      volume_(kEnsembleGain) {
  synth_.borrow([this](int bank, int number) { return font_->nearest(bank, number).preset; });
  reset({0, midi::Type::control, 0, midi::cc::kSystemReset});
}

void GeneralMidi::reset(const midi::Event& event) {
  api_.synth_system_reset(synth_.get());
  // The message tells how the file selects its banks.
  const std::vector<std::uint8_t> message = midi::encode_system(event);
  std::string inside(message.begin() + 1, message.end() - 1);
  inside[1] = '\x7F';  // for every device
  api_.synth_sysex(synth_.get(), inside.data(), static_cast<int>(inside.size()), nullptr, nullptr,
                   nullptr, 0);
  volume_.move_to(kEnsembleGain, frames_in(kSmoothingSeconds, sample_rate_));
  fine_tuning_ = coarse_tuning_ = 0;
  scale_tunings_ = {};
  // General MIDI 2 and GS start with some reverb, and FluidSynth with none.
  for (int channel = 0; channel < midi::kChannels; ++channel)
    api_.synth_cc(synth_.get(), channel, midi::cc::kReverb, kDefaultReverbSend);
}

void GeneralMidi::tune(int channel) {
  if (channel == kGeneralMidiDrums) return;
  std::array<double, 12> cents = scale_tunings_.at(channel);
  for (double& each : cents) each += 100 * (fine_tuning_ + coarse_tuning_);
  api_.synth_activate_octave_tuning(synth_.get(), 0, channel, "", cents.data(), 1);
  api_.synth_activate_tuning(synth_.get(), channel, 0, channel, 1);
}

void GeneralMidi::control(const midi::Event& event) {
  using namespace midi::cc;
  const auto controller = static_cast<int>(event.number);
  if (controller == kSystemReset) {
    reset(event);
  } else if (controller == kMasterVolume) {
    volume_.move_to(kEnsembleGain * event.value * event.value / (127 * 127),
                    frames_in(kSmoothingSeconds, sample_rate_));
  } else if (controller == kMasterFineTuning || controller == kMasterCoarseTuning) {
    if (controller == kMasterFineTuning) fine_tuning_ = midi::fine_tuning_of(event.value);
    if (controller == kMasterCoarseTuning) coarse_tuning_ = event.value - 64;
    for (int channel = 0; channel < midi::kChannels; ++channel) tune(channel);
  } else if (is_controller(event, kScaleTuning, kScaleTuning + 11)) {
    scale_tunings_.at(event.channel).at(controller - kScaleTuning) = event.value - 64;
    tune(event.channel);
  } else if (const midi::Message message = midi::encode(event); message.size > 0) {
    api_.synth_cc(synth_.get(), event.channel, message.bytes[1], message.bytes[2]);
  }
}

void GeneralMidi::send(const midi::Event& event) {
  if (event.type == midi::Type::control) return control(event);
  const midi::Message message = midi::encode(event);
  if (message.size == 0) return;
  fluid::Synth* synth = synth_.get();
  const int channel = event.channel, first = message.bytes[1], second = message.bytes[2];
  if (event.type == midi::Type::note_on && channel == kGeneralMidiDrums && !has_drums_) {
    missed_drums_ = true;
  } else if (event.type == midi::Type::note_on) {
    api_.synth_noteon(synth, channel, first, second);
  } else if (event.type == midi::Type::note_off) {
    api_.synth_noteoff(synth, channel, first);
  } else if (event.type == midi::Type::program) {
    api_.synth_program_change(synth, channel, first);
  } else if (event.type == midi::Type::bend) {
    api_.synth_pitch_bend(synth, channel, second * 128 + first);
  } else if (event.type == midi::Type::pressure) {
    api_.synth_channel_pressure(synth, channel, first);
  } else if (event.type == midi::Type::key_pressure) {
    api_.synth_key_pressure(synth, channel, first, second);
  }
}

void GeneralMidi::render(StereoBlock out) {
  if (out.frames == 0) return;
  std::array sides{out.left, out.right};
  for (float* side : sides) std::fill_n(side, out.frames, 0.0f);
  // The effects are added to the same two sides.
  api_.synth_process(synth_.get(), static_cast<int>(out.frames), 2, sides.data(), 2, sides.data());
  volume_.scale({out.left, out.right}, out.frames);
  const float peak = std::max(peak_of({out.left, out.frames}), peak_of({out.right, out.frames}));
  silent_frames_ = peak < kFaintestReverb ? silent_frames_ + out.frames : 0;
}

void GeneralMidi::play(std::span<const midi::Event> events, StereoBlock out) {
  std::size_t done = 0;
  for (const midi::Event& event : events) {
    const std::size_t until = std::clamp<std::size_t>(event.frame, done, out.frames);
    render(out.part(done, until - done));
    done = until;
    send(event);
  }
  render(out.part(done, out.frames - done));
}

bool GeneralMidi::sounding() const {
  return api_.synth_get_active_voice_count(synth_.get()) > 0 ||
         static_cast<double>(silent_frames_) < kSilenceSeconds * sample_rate_;
}

}  // namespace sackbut::dsp

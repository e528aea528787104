#pragma once

#include <array>
#include <memory>

#include "dsp/core/block.h"
#include "dsp/core/ramp.h"
#include "dsp/soundfont/sound_font.h"
#include "midi/event.h"

namespace sackbut::dsp {

// A whole General MIDI module: 16 channels, drums on the tenth, reverb and chorus. It is for files,
// and not for the audio thread.
class GeneralMidi {
 public:
  // Throws std::runtime_error, also for a rate above FluidSynth::kMaxRate.
  GeneralMidi(std::shared_ptr<const SoundFont> font, double sample_rate);

  // Writes the next frames. The events are in time order, and timed from the first of the frames.
  void play(std::span<const midi::Event> events, StereoBlock out);
  // Whether a note or the reverb still sounds.
  bool sounding() const;
  // Whether drums were asked for, which the font does not have.
  bool missed_drums() const { return missed_drums_; }

 private:
  void send(const midi::Event& event);
  void control(const midi::Event& event);
  void reset(const midi::Event& event);
  void tune(int channel);
  void render(StereoBlock out);

  const fluid::Api& api_ = fluid::api();
  std::shared_ptr<const SoundFont> font_;
  double sample_rate_;
  FluidSynth synth_;
  bool has_drums_, missed_drums_ = false;
  Ramp volume_;
  float fine_tuning_ = 0, coarse_tuning_ = 0;                            // semitones
  std::array<std::array<double, 12>, midi::kChannels> scale_tunings_{};  // cents
  std::size_t silent_frames_ = 0;
};

}  // namespace sackbut::dsp

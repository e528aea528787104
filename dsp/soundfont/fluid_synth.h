#pragma once

#include <functional>
#include <memory>
#include <string>

#include "dsp/soundfont/fluid_api.h"

namespace sackbut::dsp {

// Owns one of FluidSynth's synthesizers, for one thread at a time. It takes no lock.
class FluidSynth {
 public:
  // FluidSynth renders this many frames at a time, and takes up changes only between them.
  static constexpr std::size_t kBlock = 64;
  static constexpr double kMaxRate = 96000;

  struct Setup {
    double sample_rate = 48000;
    int outputs = 1;  // stereo pairs; with more than one, channel N plays into pair N
    int polyphony = 16;
    bool effects = false;  // its reverb and chorus, which are not for the audio thread
  };
  using FindPreset = std::function<fluid::Preset*(int bank, int program)>;

  // Throws std::runtime_error.
  explicit FluidSynth(const Setup& setup);

  // Returns the font's id, or fluid::kFailed.
  int load(const std::string& path);

  // Lets it play the presets of a font that another synthesizer has loaded, so that the font is in
  // memory once. `find` is called whenever a channel's program is chosen. Returns the font's id.
  int borrow(FindPreset find);

  fluid::Synth* get() const noexcept { return synth_.get(); }

 private:
  FindPreset find_;
  std::unique_ptr<fluid::Settings, void (*)(fluid::Settings*)> settings_;
  std::unique_ptr<fluid::Synth, void (*)(fluid::Synth*)> synth_;
};

}  // namespace sackbut::dsp

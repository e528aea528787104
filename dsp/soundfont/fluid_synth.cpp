#include "dsp/soundfont/fluid_synth.h"

#include <stdexcept>
#include <utility>

#include "midi/event.h"

namespace sackbut::dsp {
namespace {

// Brings a General MIDI font's programs to about the level of the other instruments.
constexpr double kFluidGain = 1;

}  // namespace

FluidSynth::FluidSynth(const Setup& setup)
    : settings_(fluid::api().new_settings(), fluid::api().delete_settings),
      synth_(nullptr, fluid::api().delete_synth) {
  const fluid::Api& api = fluid::api();
  const fluid::ErrorLog log;
  const int channels = (setup.outputs + midi::kChannels - 1) / midi::kChannels * midi::kChannels;
  for (const auto& [name, value] : {std::pair{"synth.threadsafe-api", 0},
                                    {"synth.lock-memory", 0},  // the daemon locks all that it uses
                                    {"synth.reverb.active", setup.effects ? 1 : 0},
                                    {"synth.chorus.active", setup.effects ? 1 : 0},
                                    {"synth.midi-channels", channels},
                                    {"synth.audio-channels", setup.outputs},
                                    {"synth.audio-groups", setup.outputs},
                                    {"synth.polyphony", setup.polyphony}})
    api.settings_setint(settings_.get(), name, value);
  api.settings_setnum(settings_.get(), "synth.sample-rate", setup.sample_rate);
  api.settings_setnum(settings_.get(), "synth.gain", kFluidGain);
  synth_.reset(api.new_synth(settings_.get()));
  if (!synth_) throw std::runtime_error("FluidSynth did not start: " + log.first());
}

int FluidSynth::borrow(FindPreset find) {
  const fluid::Api& api = fluid::api();
  const auto preset = [](fluid::Font* font, int bank, int program) {
    const auto& finder = *static_cast<const FindPreset*>(fluid::api().sfont_get_data(font));
    return finder ? finder(bank, program) : nullptr;
  };
  fluid::Font* font = api.new_sfont([](fluid::Font*) { return "borrowed"; }, preset, nullptr,
                                    nullptr, api.delete_sfont);
  if (font == nullptr) throw std::runtime_error("FluidSynth is out of memory");
  api.sfont_set_data(font, &find_);
  // Adding a font gives every channel a program. That counts uses in the lender's font, which only
  // the thread that plays may do, so until then nothing is found.
  const int id = api.synth_add_sfont(get(), font);
  find_ = std::move(find);
  return id;
}

}  // namespace sackbut::dsp

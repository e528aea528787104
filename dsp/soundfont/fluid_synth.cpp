#include "dsp/soundfont/fluid_synth.h"

#include <algorithm>
#include <cstdio>
#include <stdexcept>
#include <utility>

#include "midi/event.h"

namespace sackbut::dsp {
namespace {

// Brings a General MIDI font's programs to about the level of the other instruments.
constexpr double kFluidGain = 1;

std::FILE* as_file(void* file) { return static_cast<std::FILE*>(file); }

// FluidSynth asks for all the samples at once. A kernel that is not fully preemptive would copy
// them in one go, while the audio thread waits for the core.
int read_in_pieces(void* into, long long bytes, void* file) {
  constexpr long long kPiece = 128 << 10;
  for (long long done = 0; done < bytes; done += kPiece) {
    const auto piece = static_cast<std::size_t>(std::min(kPiece, bytes - done));
    if (std::fread(static_cast<char*>(into) + done, piece, 1, as_file(file)) != 1)
      return fluid::kFailed;
  }
  return 0;
}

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

int FluidSynth::load(const std::string& path) {
  const fluid::Api& api = fluid::api();
  fluid::Loader* loader = api.new_defsfloader(settings_.get());
  if (loader == nullptr) return fluid::kFailed;
  api.sfloader_set_callbacks(
      loader, [](const char* name) -> void* { return std::fopen(name, "rbe"); }, read_in_pieces,
      [](void* file, long long offset, int origin) {
        return fseeko(as_file(file), offset, origin);
      },
      [](void* file) -> long long { return ftello(as_file(file)); },
      [](void* file) { return std::fclose(as_file(file)); });
  api.synth_add_sfloader(get(), loader);
  return api.synth_sfload(get(), path.c_str(), 0);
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

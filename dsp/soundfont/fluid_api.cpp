#include "dsp/soundfont/fluid_api.h"

#include <dlfcn.h>
#include <malloc.h>

#include <array>
#include <stdexcept>

namespace sackbut::dsp::fluid {
namespace {

constexpr const char* kLibrary = "libfluidsynth.so.3";
constexpr int kErrorLevel = 1, kLogLevels = 5;

thread_local std::string* kept_error = nullptr;

void keep_error(int /*level*/, const char* message, void* /*data*/) {
  if (kept_error != nullptr && kept_error->empty()) *kept_error = message;
}

template <typename Function>
void bind(void* library, const char* name, Function*& function) {
  function = reinterpret_cast<Function*>(dlsym(library, name));
  if (function == nullptr) throw std::runtime_error(std::string(kLibrary) + " lacks " + name);
}

// FluidSynth would otherwise print from the audio thread, and look for sound servers of its own.
void quieten(void* library) {
  using Logger = void (*)(int, const char*, void*);
  Logger (*set_logger)(int, Logger, void*) = nullptr;
  bind(library, "fluid_set_log_function", set_logger);
  for (int level = 0; level < kLogLevels; ++level)
    set_logger(level, level <= kErrorLevel ? keep_error : nullptr, nullptr);

  int (*register_drivers)(const char**) = nullptr;
  bind(library, "fluid_audio_driver_register", register_drivers);
  std::array<const char*, 1> none{};
  register_drivers(none.data());
}

Api open_library() {
  // Bound now, or the audio thread would do so at each function's first call.
  void* library = dlopen(kLibrary, RTLD_NOW | RTLD_LOCAL);
  if (library == nullptr) {
    throw std::runtime_error(
        std::string("SoundFonts need FluidSynth; install the package libfluidsynth3 (") +
        dlerror() + ')');
  }
  Api all{};
  bind(library, "new_fluid_settings", all.new_settings);
  bind(library, "delete_fluid_settings", all.delete_settings);
  bind(library, "fluid_settings_setint", all.settings_setint);
  bind(library, "fluid_settings_setnum", all.settings_setnum);
  bind(library, "new_fluid_synth", all.new_synth);
  bind(library, "delete_fluid_synth", all.delete_synth);
  bind(library, "fluid_synth_sfload", all.synth_sfload);
  bind(library, "fluid_synth_add_sfont", all.synth_add_sfont);
  bind(library, "fluid_synth_get_sfont_by_id", all.synth_get_sfont_by_id);
  bind(library, "fluid_synth_program_select", all.synth_program_select);
  bind(library, "fluid_synth_program_change", all.synth_program_change);
  bind(library, "fluid_synth_unset_program", all.synth_unset_program);
  bind(library, "fluid_synth_system_reset", all.synth_system_reset);
  bind(library, "fluid_synth_noteon", all.synth_noteon);
  bind(library, "fluid_synth_noteoff", all.synth_noteoff);
  bind(library, "fluid_synth_cc", all.synth_cc);
  bind(library, "fluid_synth_pitch_bend", all.synth_pitch_bend);
  bind(library, "fluid_synth_channel_pressure", all.synth_channel_pressure);
  bind(library, "fluid_synth_key_pressure", all.synth_key_pressure);
  bind(library, "fluid_synth_sysex", all.synth_sysex);
  bind(library, "fluid_synth_activate_octave_tuning", all.synth_activate_octave_tuning);
  bind(library, "fluid_synth_activate_tuning", all.synth_activate_tuning);
  bind(library, "fluid_synth_all_sounds_off", all.synth_all_sounds_off);
  bind(library, "fluid_synth_set_gen", all.synth_set_gen);
  bind(library, "fluid_synth_get_voicelist", all.synth_get_voicelist);
  bind(library, "fluid_synth_get_active_voice_count", all.synth_get_active_voice_count);
  bind(library, "fluid_synth_process", all.synth_process);
  bind(library, "new_fluid_defsfloader", all.new_defsfloader);
  bind(library, "fluid_sfloader_set_callbacks", all.sfloader_set_callbacks);
  bind(library, "fluid_synth_add_sfloader", all.synth_add_sfloader);
  bind(library, "fluid_voice_get_channel", all.voice_get_channel);
  bind(library, "fluid_voice_gen_get", all.voice_gen_get);
  bind(library, "fluid_voice_gen_set", all.voice_gen_set);
  bind(library, "fluid_voice_update_param", all.voice_update_param);
  bind(library, "new_fluid_sfont", all.new_sfont);
  bind(library, "delete_fluid_sfont", all.delete_sfont);
  bind(library, "fluid_sfont_set_data", all.sfont_set_data);
  bind(library, "fluid_sfont_get_data", all.sfont_get_data);
  bind(library, "fluid_sfont_iteration_start", all.sfont_iteration_start);
  bind(library, "fluid_sfont_iteration_next", all.sfont_iteration_next);
  bind(library, "fluid_preset_get_name", all.preset_get_name);
  bind(library, "fluid_preset_get_banknum", all.preset_get_banknum);
  bind(library, "fluid_preset_get_num", all.preset_get_num);
  quieten(library);
  // An SF3 file is unpacked sample by sample. Left to itself, malloc would never give those back.
  mallopt(M_MMAP_THRESHOLD, 64 << 10);
  // The first synth sets up tables that all of them share, and two must not do so at once.
  Settings* settings = all.new_settings();
  all.delete_synth(all.new_synth(settings));
  all.delete_settings(settings);
  return all;
}

}  // namespace

const Api& api() {
  static const Api opened = open_library();
  return opened;
}

ErrorLog::ErrorLog() { kept_error = &first_; }
ErrorLog::~ErrorLog() { kept_error = nullptr; }

}  // namespace sackbut::dsp::fluid

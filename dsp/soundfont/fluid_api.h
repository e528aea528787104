#pragma once

#include <string>

// The part of libfluidsynth.so.3 that is used. The library brings some 60 others with it, so it is
// opened only when a font is. Its headers would bring as many packages to every build, and these
// declarations cannot change while the library keeps its name.
namespace sackbut::dsp::fluid {

struct Settings;
struct Synth;
struct Loader;
struct Font;
struct Preset;
struct Voice;

// The generators, by their numbers in the SoundFont 2.04 specification.
enum Generator : int {
  kFilterCutoff = 8,
  kFilterResonance = 9,
  kModLfoDelay = 21,
  kModLfoFrequency = 22,
  kVibratoDelay = 23,
  kVibratoFrequency = 24,
  kModDelay = 25,
  kModAttack = 26,
  kModHold = 27,
  kModDecay = 28,
  kModRelease = 30,
  kVolumeDelay = 33,
  kVolumeAttack = 34,
  kVolumeHold = 35,
  kVolumeDecay = 36,
  kVolumeRelease = 38,
  kFineTune = 52,
  kExclusiveClass = 57,
};

constexpr int kFailed = -1;

// Each is FluidSynth's function of the same name, less "fluid_".
struct Api {
  Settings* (*new_settings)();
  void (*delete_settings)(Settings*);
  int (*settings_setint)(Settings*, const char*, int);
  int (*settings_setnum)(Settings*, const char*, double);

  Synth* (*new_synth)(Settings*);
  void (*delete_synth)(Synth*);
  int (*synth_sfload)(Synth*, const char* path, int reset_presets);
  int (*synth_add_sfont)(Synth*, Font*);
  Font* (*synth_get_sfont_by_id)(Synth*, int);
  int (*synth_program_select)(Synth*, int channel, int font, int bank, int program);
  int (*synth_program_change)(Synth*, int channel, int program);
  int (*synth_unset_program)(Synth*, int channel);
  int (*synth_system_reset)(Synth*);
  int (*synth_noteon)(Synth*, int channel, int key, int velocity);
  int (*synth_noteoff)(Synth*, int channel, int key);
  int (*synth_cc)(Synth*, int channel, int controller, int value);
  int (*synth_pitch_bend)(Synth*, int channel, int value);
  int (*synth_channel_pressure)(Synth*, int channel, int value);
  int (*synth_key_pressure)(Synth*, int channel, int key, int value);
  int (*synth_sysex)(Synth*, const char* data, int size, char* reply, int* reply_size, int* handled,
                     int dry_run);
  int (*synth_activate_octave_tuning)(Synth*, int bank, int program, const char* name,
                                      const double* cents, int apply);
  int (*synth_activate_tuning)(Synth*, int channel, int bank, int program, int apply);
  int (*synth_all_sounds_off)(Synth*, int channel);
  int (*synth_set_gen)(Synth*, int channel, int generator, float offset);
  void (*synth_get_voicelist)(Synth*, Voice** voices, int size, int id);
  int (*synth_get_active_voice_count)(Synth*);
  int (*synth_process)(Synth*, int frames, int effect_count, float** effects, int count,
                       float** out);

  Loader* (*new_defsfloader)(Settings*);
  int (*sfloader_set_callbacks)(Loader*, void* (*open)(const char* path),
                                int (*read)(void* into, long long bytes, void* file),
                                int (*seek)(void* file, long long offset, int origin),
                                long long (*tell)(void* file), int (*close)(void* file));
  void (*synth_add_sfloader)(Synth*, Loader*);

  int (*voice_get_channel)(const Voice*);
  float (*voice_gen_get)(Voice*, int generator);
  void (*voice_gen_set)(Voice*, int generator, float value);
  void (*voice_update_param)(Voice*, int generator);

  Font* (*new_sfont)(const char* (*name)(Font*), Preset* (*preset)(Font*, int bank, int program),
                     void (*start)(Font*), Preset* (*next)(Font*), int (*free)(Font*));
  int (*delete_sfont)(Font*);
  int (*sfont_set_data)(Font*, void*);
  void* (*sfont_get_data)(Font*);
  void (*sfont_iteration_start)(Font*);
  Preset* (*sfont_iteration_next)(Font*);
  const char* (*preset_get_name)(Preset*);
  int (*preset_get_banknum)(Preset*);
  int (*preset_get_num)(Preset*);
};

// Opens the library at the first call. Throws std::runtime_error if it is not installed.
const Api& api();

// Keeps the first error that FluidSynth logs on this thread. All else that it logs is dropped.
class ErrorLog {
 public:
  ErrorLog();
  ErrorLog(const ErrorLog&) = delete;
  ErrorLog& operator=(const ErrorLog&) = delete;
  ~ErrorLog();

  const std::string& first() const { return first_; }

 private:
  std::string first_;
};

}  // namespace sackbut::dsp::fluid

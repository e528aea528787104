#pragma once

#include <span>
#include <string>
#include <vector>

#include "dsp/effects/file_parameter.h"
#include "dsp/soundfont/fluid_synth.h"
#include "dsp/synth/sound_font_parameters.h"

namespace sackbut::dsp {

// An SF2 or SF3 file in memory. Any number of instruments may play it, from one thread.
class SoundFont final : public FileData {
 public:
  struct Program {
    int bank = 0;
    int number = 0;  // from 0
    std::string name;
    fluid::Preset* preset = nullptr;
  };

  // Throws std::runtime_error with the cause.
  explicit SoundFont(const std::string& path);

  std::size_t bytes() const override { return bytes_; }
  // In order of bank and number; never empty.
  std::span<const Program> programs() const noexcept { return programs_; }
  // For one that is missing: the same number in bank 0, or else the first of the bank or the font.
  const Program& nearest(int bank, int number) const noexcept;

 private:
  void list_programs(fluid::Font* font);
  void warm_up(int font_id);

  std::size_t bytes_;
  FluidSynth owner_;
  std::vector<Program> programs_;
};

// Its `prepare` is null, since an instrument needs more than a FileSetup.
const FileParameter& sound_font_file();

}  // namespace sackbut::dsp

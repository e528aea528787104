#include "dsp/soundfont/sound_font.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <stdexcept>
#include <system_error>
#include <utility>

namespace sackbut::dsp {
namespace {

// FluidSynth would try its other loaders on such a file, and name no cause that helps.
std::size_t size_of_whole_font(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (!file) throw std::runtime_error("cannot read it: " + std::generic_category().message(errno));
  std::string head(12, '\0');
  file.read(head.data(), std::ssize(head));
  if (!head.starts_with("RIFF") || !head.ends_with("sfbk"))
    throw std::runtime_error("it is not a SoundFont (SF2 or SF3)");
  std::uint64_t declared = 0;
  for (std::size_t index = 8; index-- > 4;)
    declared = declared << 8 | static_cast<std::uint8_t>(head[index]);
  declared += 8;
  const std::uint64_t size = std::filesystem::file_size(path);
  if (size < declared) {
    throw std::runtime_error("it is truncated: it has " + std::to_string(size) + " of its " +
                             std::to_string(declared) + " bytes");
  }
  return size;
}

// The format allows only ASCII, but fonts have anything.
std::string tidy_name(std::string name) {
  std::ranges::replace_if(
      name, [](char letter) { return letter < ' ' || letter > '~'; }, ' ');
  name.erase(name.find_last_not_of(' ') + 1);
  return name.erase(0, name.find_first_not_of(' '));
}

std::pair<int, int> place_of(const SoundFont::Program& program) {
  return {program.bank, program.number};
}

}  // namespace

SoundFont::SoundFont(const std::string& path) : bytes_(size_of_whole_font(path)), owner_({}) {
  const fluid::Api& api = fluid::api();
  const fluid::ErrorLog log;
  const int id = owner_.load(path);
  if (id == fluid::kFailed) throw std::runtime_error("FluidSynth cannot read it: " + log.first());
  list_programs(api.synth_get_sfont_by_id(owner_.get(), id));
  if (programs_.empty()) throw std::runtime_error("it has no programs");
  warm_up(id);
}

void SoundFont::list_programs(fluid::Font* font) {
  const fluid::Api& api = fluid::api();
  api.sfont_iteration_start(font);
  while (fluid::Preset* preset = api.sfont_iteration_next(font)) {
    Program program{api.preset_get_banknum(preset), api.preset_get_num(preset),
                    tidy_name(api.preset_get_name(preset)), preset};
    // As the specification has it, the others are to be ignored.
    if (program.bank <= kDrumBank && program.number < kFontPrograms)
      programs_.push_back(std::move(program));
  }
  std::ranges::stable_sort(programs_, {}, place_of);
  programs_.erase(std::ranges::unique(programs_, {}, place_of).begin(), programs_.end());
}

// One note, so that the audio thread does not have to wait for FluidSynth's code to come off the
// disk.
void SoundFont::warm_up(int font_id) {
  const fluid::Api& api = fluid::api();
  fluid::Synth* synth = owner_.get();
  const auto play_on = [&] {
    for (int block = 0; block < 16; ++block)
      api.synth_process(synth, FluidSynth::kBlock, 0, nullptr, 0, nullptr);
  };
  api.synth_program_select(synth, 0, font_id, programs_[0].bank, programs_[0].number);
  api.synth_noteon(synth, 0, 61, 100);
  play_on();
  api.synth_noteoff(synth, 0, 61);
  play_on();
  api.synth_all_sounds_off(synth, 0);
  play_on();
  api.synth_unset_program(synth, 0);
}

const SoundFont::Program& SoundFont::nearest(int bank, int number) const noexcept {
  const auto from = [&](int in_bank, int first) {
    const auto found = std::ranges::lower_bound(programs_, std::pair(in_bank, first), {}, place_of);
    return found != programs_.end() && found->bank == in_bank ? &*found : nullptr;
  };
  for (const int each : {bank, bank == kDrumBank ? bank : 0}) {
    if (const Program* found = from(each, number); found != nullptr && found->number == number)
      return *found;
  }
  const Program* first = from(bank, 0);
  return first != nullptr ? *first : programs_.front();
}

const FileParameter& sound_font_file() {
  static constexpr std::array<std::string_view, 2> kEndings = {".sf2", ".sf3"};
  static constexpr std::array<std::string_view, 3> kSystemFolders = {
      "/usr/share/sounds/sf2", "/usr/share/sounds/sf3", "/usr/share/soundfonts"};
  static const FileParameter kind{
      .name = "file",
      .help = "An SF2 or SF3 file; default-GM is the system's General MIDI font",
      .folder = "soundfonts",
      .endings = kEndings,
      .initial = "default-GM",
      .read = [](const std::string& path) -> std::shared_ptr<const FileData> {
        return std::make_shared<SoundFont>(path);
      },
      .system_folders = kSystemFolders,
      .initial_comes_from = "the package fluid-soundfont-gm or timgm6mb-soundfont",
      .most_upload_bytes = std::size_t{512} << 20};
  return kind;
}

}  // namespace sackbut::dsp

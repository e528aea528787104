#pragma once

#include <atomic>
#include <memory>
#include <string>

#include "config/control/section.h"
#include "config/storage/file_library.h"
#include "dsp/synth/patch.h"

namespace sackbut::dsp {
class SoundFont;
}

namespace sackbut::config {

class EngineController;

// One synth's SoundFont: the address that names it, the readings of its programs, and the loading.
class SoundFontLoader {
 public:
  // Null if the font could not be had, which has been reported.
  using Built = std::function<void(std::unique_ptr<dsp::Patch>)>;

  // `folder` is /synth/N/soundfont. `changed` is called when there is another font to play.
  SoundFontLoader(EngineController& controller, std::string folder, std::function<void()> changed);

  void add_addresses();

  // `built` may be called at once, and is not called if `build` or `cancel` is called first.
  void build(std::size_t slots, const Built& built);
  void cancel() { ++*builds_; }
  // The font's memory is freed, unless another synth or the library holds it.
  void unload() { hold(nullptr, ""); }
  Preload preload(std::span<const Message> values, std::size_t slots) const;

 private:
  using Font = std::shared_ptr<const dsp::SoundFont>;

  void choose(const std::string& name);
  void take_name(const std::string& name);
  void hold(Font font, std::string name);
  void free_later(std::shared_ptr<const void> object);

  EngineController& controller_;
  std::string folder_, address_;
  std::function<void()> changed_;
  std::string name_;
  Font font_;
  std::string font_name_;  // which differs from `name_` while that is loading, or is missing
  bool failed_ = false;    // so a preset that names it has it tried again
  // Requests are counted, so that the lane can skip one that a later one has overtaken.
  std::shared_ptr<std::atomic<std::uint64_t>> builds_, choices_;
};

// Any thread but the daemon's control thread. Throws Error, naming the file and the cause.
std::shared_ptr<const dsp::SoundFont> read_sound_font(FileLibrary& files, const std::string& name);

}  // namespace sackbut::config

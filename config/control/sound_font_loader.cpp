#include "config/control/sound_font_loader.h"

#include <utility>

#include "config/control/engine_controller.h"
#include "dsp/soundfont/sound_font_instrument.h"

namespace sackbut::config {
namespace {

std::string font_patch_key(const std::string& name, double rate, std::size_t slots) {
  return "soundfont " + to_text({rate, static_cast<int>(slots)}) + ' ' + name;
}

}  // namespace

SoundFontLoader::SoundFontLoader(EngineController& controller, std::string folder,
                                 std::function<void()> changed)
    : controller_(controller),
      folder_(std::move(folder)),
      address_(folder_ + "/file"),
      changed_(std::move(changed)),
      name_(dsp::sound_font_file().initial),
      builds_(std::make_shared<std::atomic<std::uint64_t>>()),
      choices_(std::make_shared<std::atomic<std::uint64_t>>()) {}

void SoundFontLoader::add_addresses() {
  const dsp::FileParameter& kind = dsp::sound_font_file();
  Tree& tree = controller_.tree();
  tree.add_folder(folder_, "What the instrument soundfont plays");
  Node& file = tree.add_request(address_, "s", kind.help,
                                [this](const Arguments& name) { choose(to_text(name)); });
  file.role = Role::file;
  file.file = &kind;
  file.read = [this] { return Arguments{name_}; };
  file.restore = [this](const std::string& name) {
    if (name.starts_with('/')) controller_.files().trust(name);
    ++*choices_;
    if (name != name_ || failed_) take_name(name);
  };

  tree.add_reading(folder_ + "/programs", "s*",
                   "The font's sounds, each as bank, program and name: \"0:1 Grand Piano\"",
                   [this] {
                     Arguments all;
                     if (!font_) return all;
                     for (const dsp::SoundFont::Program& each : font_->programs()) {
                       all.emplace_back(std::to_string(each.bank) + ':' +
                                        std::to_string(each.number + 1) + ' ' + each.name);
                     }
                     return all;
                   });
  tree.add_reading(folder_ + "/name", "s", "The name of the sound that plays", [this, &tree] {
    if (!font_) return Arguments{""};
    const auto value = [&](const char* name) {
      return static_cast<int>(tree.value(folder_ + name));
    };
    return Arguments{font_->nearest(value("/bank"), value("/program") - 1).name};
  });
}

// The name changes only once the file has been read, so a bad one changes nothing.
void SoundFontLoader::choose(const std::string& name) {
  controller_.files().check_name(dsp::sound_font_file(), name);
  const std::uint64_t choice = ++*choices_;
  const auto font = std::make_shared<Font>();
  controller_.background().run(
      {.address = address_,
       .lane = Lane::font,
       .work =
           [font, name, choice, latest = choices_, &files = controller_.files()] {
             if (choice == *latest) *font = read_sound_font(files, name);
           },
       .done =
           [this, font, name, choice] {
             if (choice != *choices_) return free_later(std::move(*font));
             hold(std::move(*font), name);
             take_name(name);
           },
       .blocks =
           [this](const Message& message) {
             const auto asks = [&](const char* reading) {
               return message.arguments.empty() && message.address == folder_ + reading;
             };
             return asks("/file") || asks("/programs") || asks("/name") ||
                    message.address.ends_with("/save");
           }});
}

void SoundFontLoader::take_name(const std::string& name) {
  name_ = name;
  failed_ = false;
  changed_();
  controller_.tree().changed.emit(*controller_.tree().find(address_));
}

void SoundFontLoader::build(std::size_t slots, const Built& built) {
  const double rate = controller_.sample_rate();
  const std::uint64_t build = ++*builds_;
  const auto patch = std::make_shared<std::unique_ptr<dsp::SoundFontPatch>>();
  const auto finish = [this, patch, build, built, name = name_] {
    if (build != *builds_) return free_later(std::move(*patch));
    failed_ = !*patch;
    if (*patch) hold((*patch)->font, name);
    built(std::move(*patch));
  };
  auto ready = controller_.preloader().take(font_patch_key(name_, rate, slots));
  patch->reset(static_cast<dsp::SoundFontPatch*>(ready.object.release()));
  if (*patch) return finish();

  // A font that is in hand needs no disk, and so does not wait for one that is being read.
  Font in_hand = font_name_ == name_ ? font_ : nullptr;
  Task task{.address = address_,
            .lane = in_hand ? Lane::build : Lane::font,
            .work =
                [patch, build, rate, slots, in_hand, name = name_, latest = builds_,
                 &files = controller_.files()] {
                  if (build != *latest) return;
                  *patch = dsp::make_sound_font_patch(
                      in_hand ? in_hand : read_sound_font(files, name), rate, slots);
                },
            .done = [] {},  // so that it counts as loading
            .ended = finish};
  try {
    controller_.background().run(std::move(task));
  } catch (const std::runtime_error& error) {
    controller_.background().report(address_, error.what());
  }
}

Preload SoundFontLoader::preload(std::span<const Message> values, std::size_t slots) const {
  const Arguments* given = value_among(values, address_);
  const std::string name =
      given != nullptr ? to_text(*given) : std::string(dsp::sound_font_file().initial);
  const double rate = controller_.sample_rate();
  return {font_patch_key(name, rate, slots),
          [name, rate, slots, &files = controller_.files()] {
            return dsp::PreparedFile{
                dsp::make_sound_font_patch(read_sound_font(files, name), rate, slots)};
          },
          Lane::font};
}

void SoundFontLoader::hold(Font font, std::string name) {
  Font old = std::exchange(font_, std::move(font));
  if (old != font_) free_later(std::move(old));
  font_name_ = std::move(name);
}

// Giving back a large font takes milliseconds.
void SoundFontLoader::free_later(std::shared_ptr<const void> object) {
  if (!object) return;
  const auto holder = std::make_shared<std::shared_ptr<const void>>(std::move(object));
  controller_.background().run({.lane = Lane::build, .work = [holder] { holder->reset(); }});
}

std::shared_ptr<const dsp::SoundFont> read_sound_font(FileLibrary& files, const std::string& name) {
  if (name.empty()) throw Error("expected the name of a SoundFont; /files/soundfonts lists them");
  return std::static_pointer_cast<const dsp::SoundFont>(files.read(dsp::sound_font_file(), name));
}

}  // namespace sackbut::config

#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "tests/support/player.h"

namespace sackbut::test {

// A player whose footswitches 80 to 83 are the four loops' record buttons.
class LoopRig : public Player {
 public:
  static constexpr double kRate = 16000;
  static constexpr std::size_t kSecond = 16000, kFade = 160;

  explicit LoopRig(std::size_t period = 256, config::Folders folders = {})
      : Player(kRate, period, std::move(folders)) {
    for (int loop = 0; loop < 4; ++loop) {
      send("/midi/bind", {"{controller: " + std::to_string(80 + loop) + ", address: /looper/" +
                          std::to_string(loop + 1) + "/record}"});
    }
    play(0.064);  // a press in the engine's very first frame counts for the second
  }

  struct Press {
    std::size_t frame;
    int loop = 1;
  };

  // Returns what the loops played: the left output less the line input, which passes unchanged.
  Samples run(std::size_t frames, View line = {}, const std::vector<Press>& presses = {}) {
    Input input{.line = line};
    for (const auto& [frame, loop] : presses) {
      input.midi.push_back({static_cast<std::uint32_t>(frame), midi::Type::control, 0,
                            static_cast<float>(79 + loop), 127});
    }
    Samples out = play(static_cast<double>(frames) / app().sample_rate(), input).left;
    for (std::size_t at = 0; at < std::min(line.size(), frames); ++at) out[at] -= line[at];
    now += frames;
    return out;
  }

  // One pass of this sound, which then starts to play again at the frame `now`.
  void record(View sound, int loop = 1) {
    run(sound.size(), sound, {{0, loop}});
    run(sound.size(), {}, {{0, loop}});
  }

  double number(const std::string& address) { return std::stod(read(address)); }

  std::size_t now = 0;
  std::vector<std::string> faults;

 private:
  config::Subscription on_fault_ =
      app().failed.add([this](const std::string& address, const std::string& reason) {
        faults.push_back(address + ": " + reason);
      });
};

// Silence, with a single sample of 0.25 at each of these frames.
inline Samples ticks_at(const std::vector<std::size_t>& frames) {
  Samples sound(std::ranges::max(frames) + 1);
  for (const std::size_t frame : frames) sound[frame] = 0.25f;
  return sound;
}

inline std::vector<std::size_t> ticks_in(View sound) {
  std::vector<std::size_t> frames;
  for (std::size_t frame = 0; frame < sound.size(); ++frame) {
    if (std::abs(sound[frame]) > 0.1f) frames.push_back(frame);
  }
  return frames;
}

}  // namespace sackbut::test

#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/effects/cabinet/real_fft.h"
#include "dsp/effects/shift/attack_finder.h"
#include "dsp/effects/shift/history.h"
#include "dsp/effects/shift/spectrum.h"
#include "dsp/effects/shift/steady_partials.h"

namespace sackbut::dsp {

// Shifts any sound, a hop at a time. Each short frame's spectrum goes three ways:
//
// - Steady partials are taken out, and put back at their new frequencies.
// - What an attack has just added is played faster or slower around that moment, as on a tape.
// - The rest is cut into a region for each peak. A region moves as a whole, and is rotated so that
//   its phase runs on from the last frame.
//
// Only two hops around each frame's centre are played, so the delay is far less than a frame. Both
// sides get the same treatment, which keeps the stereo image.
class SpectralShifter {
 public:
  explicit SpectralShifter(double sample_rate);

  std::size_t hop() const noexcept { return static_cast<std::size_t>(layout_.hop); }
  std::size_t latency() const noexcept { return hop() + static_cast<std::size_t>(layout_.ahead); }
  std::size_t memory() const noexcept { return steady_.span() + 8 * hop(); }

  void push(const float* left, const float* right, std::size_t frames) noexcept;
  // After each hop of input, makes a hop of output.
  void run(float ratio, Isa isa) noexcept;
  const float* output(std::size_t side) const noexcept { return output_[side].data(); }
  void reset() noexcept;

 private:
  struct Region {
    int first = 0;
    int end = 0;
    float frequency = 0;  // in bins
    float rotation = 0;   // in turns
    bool attack = false;
  };

  void analyse() noexcept;
  void find_regions() noexcept;
  void find_valleys() noexcept;
  bool mark_attack() noexcept;
  void join_partials() noexcept;
  void move_regions() noexcept;
  void stretch_attack() noexcept;
  void synthesise() noexcept;
  float rotation_after_hop(float rotation, float frequency) const noexcept;

  FrameLayout layout_;
  RealFft fft_;
  SteadyPartials steady_;
  AttackFinder attack_;
  std::array<History, 2> input_;
  AlignedFloats window_;
  AlignedFloats fades_;  // for the two hops that are played, with the window undone
  AlignedFloats samples_;
  std::array<AlignedFloats, 2> output_;  // this hop, and what it leaves for the next
  Spectra frame_;
  Spectra earlier_;
  Spectra rest_;
  Spectra shifted_;
  AlignedFloats powers_;
  AlignedFloats powers_before_attack_;
  AlignedFloats rotations_;  // by bin
  std::vector<int> peaks_;
  std::vector<int> valleys_;
  std::vector<Region> regions_;
  std::vector<BinRun> runs_;
  PolarRows polar_;
  std::size_t alike_frames_ = 0;  // since the sides last differed
  std::size_t sides_ = 1;         // that have to be worked out
  float ratio_ = 1;
  Isa isa_ = Isa::c;
};

}  // namespace sackbut::dsp

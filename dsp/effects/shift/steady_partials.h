#pragma once

#include <array>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/effects/cabinet/real_fft.h"
#include "dsp/effects/shift/history.h"
#include "dsp/effects/shift/spectrum.h"

namespace sackbut::dsp {

// The partials of a low chord lie too close for a short frame to part them. A long frame can, but
// it describes a moment long past. So each partial that it finds is carried forward to the short
// frame's centre. As far as that foretells the short frame, the partial is taken out of it and
// shifted by itself. A wrong guess costs no sound, since what is left holds the difference.
class SteadyPartials {
 public:
  static constexpr float kShareStep = 0.15f;  // the most that a share grows in a hop

  struct Partial {
    float frequency = 0;            // in bins of the short frame
    std::array<Bin, 2> amplitudes;  // at the centre, as its peak in each side's spectrum
    Bin step;                       // what a hop multiplies them by
    float rotation = 0;             // of the shifted partial against this one, in turns
    float share = 0;                // how much of it is taken out, from 0 to 1
    std::array<Bin, 2> found;       // the amplitudes as the short frame really had them
    float speed = 0;                // the frequency that those showed over the last hop

    bool young() const noexcept { return share <= kShareStep; }
    float power() const noexcept { return power_of(amplitudes[0]) + power_of(amplitudes[1]); }
  };

  explicit SteadyPartials(const FrameLayout& layout);

  // The input that it needs to look back on.
  std::size_t span() const noexcept { return window_.size(); }

  // These three run once a hop, in this order. With one side, the right is the same as the left.
  void advance(const std::array<History, 2>& input, std::size_t sides, Isa isa) noexcept;
  // `rest` becomes `frame` without the partials. During an attack, the shares stay as they are.
  void take_out(Spectra& rest, const Spectra& frame, const float* powers, bool attack) noexcept;
  void add_shifted(Spectra& out, float ratio) noexcept;

  // From low to high.
  std::span<Partial> partials() noexcept { return partials_; }
  void reset() noexcept;

 private:
  void transform(const std::array<History, 2>& input) noexcept;
  void find_partials() noexcept;
  void inherit() noexcept;
  void set_shares(const Spectra& errors, const float* powers) noexcept;
  void measure_speeds(const Spectra& errors) noexcept;
  void subtract(Spectra& rest, const Spectra& frame, bool whole) noexcept;

  FrameLayout layout_;
  AlignedFloats window_;
  RealFft fft_;
  int top_;  // the long frame's bins that are searched
  float scale_ = 0;
  float curvature_ = 0;
  AlignedFloats shapes_;  // a partial's bins in a short frame, for each fraction of a bin
  AlignedFloats samples_;
  Spectra spectra_;
  Spectra earlier_;
  AlignedFloats powers_;
  std::vector<int> peaks_;
  PolarRows polar_;
  std::vector<Partial> partials_;
  std::vector<Partial> former_;
  std::vector<BinRun> runs_;
  int hops_ = 0;
  std::size_t sides_ = 1;
  Isa isa_ = Isa::c;
};

}  // namespace sackbut::dsp

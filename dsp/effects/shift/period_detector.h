#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "dsp/effects/aligned_floats.h"
#include "dsp/kernels/pitch.h"

namespace sackbut::dsp {

// The waves of a pitched sound, in frames.
struct Waves {
  double period = 0;  // 0 while there is no pitch
  double mark = 0;    // how long ago the loudest part of one wave was; the others are periods away
};

// Follows the period of one voice or horn, from 38 Hz to 2.1 kHz, on a copy at about 16 kHz. Each
// lag is judged over about its own length, so a high note is known sooner than a low one.
class PeriodDetector {
 public:
  // The marks are kept true for the sound that is `delay` frames old.
  PeriodDetector(double sample_rate, double delay);

  std::size_t hop() const noexcept { return kHop * factor_; }
  // Takes one hop.
  void push(const float* samples, Isa isa) noexcept;
  Waves waves() const noexcept;
  void reset() noexcept;

 private:
  static constexpr std::size_t kHop = 32;

  struct Peak {
    float lag = 0;
    float likeness = 0;
  };

  void take(const float* samples) noexcept;
  void find_peaks() noexcept;
  Peak clearest_peak() const noexcept;
  Peak peak_near(float lag) const noexcept;
  bool is_pitched(Peak peak) const noexcept;
  float choose_lag() noexcept;
  float refined(float lag, Isa isa) const noexcept;
  void move_mark(bool afresh) noexcept;

  // Lags, ages and times count samples of the copy.
  std::size_t factor_;
  float rate_;
  float delay_;
  float smoothing_;
  std::size_t lags_;
  AlignedFloats signal_;    // the newest first
  AlignedFloats energies_;  // of the hop that ends at each age
  AlignedFloats products_;
  AlignedFloats likeness_;
  std::vector<LagSums> sums_;
  std::vector<Peak> peaks_;

  struct State {
    std::array<float, 3> filters{};
    float whole_energy = 0;  // before the filters
    float kept_energy = 0;
    float lag = 0;
    float rival = 0;  // a lag that looks better
    float rival_time = 0;
    float doubt_time = 0;
    float note_time = 0;
    double mark = 0;
  } state_;
};

}  // namespace sackbut::dsp

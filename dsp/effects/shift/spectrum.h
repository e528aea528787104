#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <vector>

#include "dsp/effects/aligned_floats.h"
#include "dsp/kernels/effects/shift.h"

// What the parts of `pitch` share.
namespace sackbut::dsp {

using Bin = std::complex<float>;

// Without the library's care for infinities, which costs a branch.
inline Bin times(Bin a, Bin b) noexcept {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

inline float power_of(Bin a) noexcept { return a.real() * a.real() + a.imag() * a.imag(); }

// For sizes under 2^22. Adding so large a number leaves no room for a fraction.
inline float nearest_whole(float x) noexcept { return (x + 0x1.8p23f) - 0x1.8p23f; }

// The same angle, from -0.5 to 0.5 turns.
inline float wrapped(float turns) noexcept { return turns - nearest_whole(turns); }

// The bins of a real signal, with room at both ends for what spills over.
class Spectrum {
 public:
  static constexpr int kMargin = 16;

  explicit Spectrum(int size) : parts_(static_cast<std::size_t>(size + 4 * kMargin + 2)) {}

  float* parts() noexcept { return &parts_[std::size_t{2} * kMargin]; }
  const float* parts() const noexcept { return &parts_[std::size_t{2} * kMargin]; }
  Bin& operator[](int bin) noexcept { return reinterpret_cast<Bin*>(parts())[bin]; }
  Bin operator[](int bin) const noexcept { return reinterpret_cast<const Bin*>(parts())[bin]; }
  void clear() noexcept { std::ranges::fill(parts_, 0.0f); }

  // Bin 0 stands for both signs of frequency. Between these two calls it holds one sign's half, and
  // what lands below it is then reflected.
  void unfold() noexcept { (*this)[0] *= 0.5f; }
  void fold() noexcept {
    (*this)[0] = 2 * (*this)[0].real();
    for (int bin = 1; bin <= kMargin; ++bin) {
      (*this)[bin] += std::conj((*this)[-bin]);
      (*this)[-bin] = 0;
    }
  }

 private:
  AlignedFloats parts_;
};

using Spectra = std::array<Spectrum, 2>;

// Complex numbers and their angles, laid out for the kernels that turn one into the other.
struct PolarRows {
  explicit PolarRows(std::size_t most) : reals(most), imaginaries(most), angles(most) {}

  void set(std::size_t index, Bin value) noexcept {
    reals[index] = value.real();
    imaginaries[index] = value.imag();
  }
  Bin at(std::size_t index) const noexcept { return {reals[index], imaginaries[index]}; }

  void find_angles(std::size_t count, Isa isa) noexcept {
    angles_of[isa](angles.data(), reals.data(), imaginaries.data(), count);
  }
  void find_phasors(std::size_t count, Isa isa) noexcept {
    phasors_of[isa](reals.data(), imaginaries.data(), angles.data(), count);
  }

  AlignedFloats reals;
  AlignedFloats imaginaries;
  AlignedFloats angles;
};

// The lengths of the short frames at one sample rate. Times in a frame count from its centre, which
// is the moment that is being made, and lies nearer to its end than to its start.
struct FrameLayout {
  explicit FrameLayout(double sample_rate);

  int bins() const noexcept { return size / 2 + 1; }
  // The analysis window, from `ahead - size` to `ahead`.
  float window(int time) const noexcept;

  // How far a frequency of one bin turns in a hop.
  float turns_per_bin() const noexcept {
    return static_cast<float>(hop) / static_cast<float>(size);
  }
  // The frequency nearest to `guess`, in bins, that turns by `angle` in a hop.
  float frequency_near(float guess, float angle) const noexcept {
    return guess + wrapped(angle - guess * turns_per_bin()) / turns_per_bin();
  }

  double rate;
  int size;
  int hop;
  int ahead;  // of the centre
};

// Writes the bins from 1 to `end` that stand above their neighbours and `floor`, and counts them.
std::size_t find_peaks(int* peaks, const float* powers, int end, float floor) noexcept;

float largest_of(const float* powers, int count) noexcept;

constexpr std::size_t whole_power_steps(int bins) noexcept {
  return (static_cast<std::size_t>(bins) + kPowerStep - 1) / kPowerStep * kPowerStep;
}

}  // namespace sackbut::dsp

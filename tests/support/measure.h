#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

// Test signals, and instruments to measure sound with.
namespace sackbut::test {

using Samples = std::vector<float>;
using View = std::span<const float>;

Samples sine(double hertz, double amplitude, double seconds, double rate);
Samples white_noise(double amplitude, double seconds, double rate, std::uint32_t seed = 1);

// The part between two times, in seconds.
View between(View samples, double from, double to, double rate);

double decibels(double gain);
double cents(double hertz, double reference);

// NaN anywhere in the input makes each of these NaN, so that no comparison passes.
double peak(View samples);
double rms(View samples);
double peak_difference(View a, View b);
// The largest second difference: tiny for a smooth low tone, and as large as the jump at a click.
double roughness(View samples);

// The amplitude of the sinusoid at `hertz`, through a window whose leakage is under -90 dB.
double amplitude_at(View samples, double hertz, double rate);

// Amplitudes through the same window; bin k is at k * rate / samples.size().
std::vector<double> spectrum(View samples);

// The frequency of the strongest partial between `low` and `high`, to far better than a bin.
double strongest_frequency(View samples, double low, double high, double rate);

}  // namespace sackbut::test

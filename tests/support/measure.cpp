#include "tests/support/measure.h"

#include <fftw3.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <random>
#include <stdexcept>

namespace sackbut::test {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;

// Blackman-Harris, scaled so that a sinusoid's transform peaks at its amplitude.
Samples windowed(View samples) {
  Samples out(samples.size());
  const auto size = static_cast<double>(samples.size());
  for (std::size_t n = 0; n < out.size(); ++n) {
    const double angle = kTurn * static_cast<double>(n) / size;
    const double weight = 0.35875 - 0.48829 * std::cos(angle) + 0.14128 * std::cos(2 * angle) -
                          0.01168 * std::cos(3 * angle);
    out[n] = static_cast<float>(samples[n] * weight * 2 / (0.35875 * size));
  }
  return out;
}

double transform_at(View samples, double cycles_per_sample) {
  const std::complex<double> turn = std::polar(1.0, kTurn * cycles_per_sample);
  std::complex<double> sum;
  for (const float sample : samples) sum = sum * turn + static_cast<double>(sample);
  return std::abs(sum);
}

double larger(double so_far, double value) {
  return std::isnan(value) ? value : std::max(so_far, std::abs(value));
}

}  // namespace

Samples sine(double hertz, double amplitude, double seconds, double rate) {
  Samples out(static_cast<std::size_t>(seconds * rate));
  for (std::size_t n = 0; n < out.size(); ++n) {
    out[n] =
        static_cast<float>(amplitude * std::sin(kTurn * hertz * static_cast<double>(n) / rate));
  }
  return out;
}

Samples white_noise(double amplitude, double seconds, double rate, std::uint32_t seed) {
  std::mt19937 random(seed);
  Samples out(static_cast<std::size_t>(seconds * rate));
  for (float& sample : out) {
    sample = static_cast<float>(amplitude * (static_cast<double>(random()) * 0x1p-31 - 1));
  }
  return out;
}

View between(View samples, double from, double to, double rate) {
  const auto first = static_cast<std::size_t>(from * rate);
  const auto last = static_cast<std::size_t>(to * rate);
  if (first >= last || last > samples.size()) throw std::out_of_range("no such stretch of sound");
  return samples.subspan(first, last - first);
}

double decibels(double gain) { return 20 * std::log10(gain); }

double cents(double hertz, double reference) { return 1200 * std::log2(hertz / reference); }

double peak(View samples) {
  double most = 0;
  for (const float sample : samples) most = larger(most, sample);
  return most;
}

double rms(View samples) {
  double sum = 0;
  for (const double sample : samples) sum += sample * sample;
  return std::sqrt(sum / static_cast<double>(samples.size()));
}

double peak_difference(View a, View b) {
  if (a.size() != b.size()) throw std::length_error("the sounds differ in length");
  double most = 0;
  for (std::size_t n = 0; n < a.size(); ++n) most = larger(most, a[n] - b[n]);
  return most;
}

double roughness(View samples) {
  double most = 0;
  for (std::size_t n = 2; n < samples.size(); ++n) {
    most = larger(most, samples[n] - 2.0 * samples[n - 1] + samples[n - 2]);
  }
  return most;
}

double amplitude_at(View samples, double hertz, double rate) {
  return transform_at(windowed(samples), hertz / rate);
}

std::vector<double> spectrum(View samples) {
  Samples input = windowed(samples);
  std::vector<std::complex<float>> bins(input.size() / 2 + 1);
  fftwf_plan plan =
      fftwf_plan_dft_r2c_1d(static_cast<int>(input.size()), input.data(),
                            reinterpret_cast<fftwf_complex*>(bins.data()), FFTW_ESTIMATE);
  fftwf_execute(plan);
  fftwf_destroy_plan(plan);
  std::vector<double> amplitudes(bins.size());
  std::ranges::transform(bins, amplitudes.begin(), [](auto bin) { return std::abs(bin); });
  return amplitudes;
}

double strongest_frequency(View samples, double low, double high, double rate) {
  const std::vector<double> bins = spectrum(samples);
  const double width = rate / static_cast<double>(samples.size());
  const auto bin_at = [&](double hertz) {
    return bins.begin() + static_cast<long>(std::min(hertz, rate / 2) / width);
  };
  const auto top = std::max_element(bin_at(low), bin_at(high) + 1) - bins.begin();

  const Samples input = windowed(samples);
  double centre = static_cast<double>(top) * width;
  for (int halvings = 1; halvings <= 14; ++halvings) {
    const double step = std::ldexp(width, -halvings);
    const bool higher =
        transform_at(input, (centre + step) / rate) > transform_at(input, (centre - step) / rate);
    centre += higher ? step : -step;
  }
  return centre;
}

}  // namespace sackbut::test

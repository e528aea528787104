#include "dsp/effects/shift/spectrum.h"

#include <bit>
#include <cstdint>
#include <numbers>

namespace sackbut::dsp {
namespace {

// A longer frame parts more partials, and follows vibrato later. The other two add up to the delay.
constexpr double kFrameSeconds = 0.064;
constexpr double kHopSeconds = 0.005;
constexpr double kAheadSeconds = 0.016;

// The nearest of the sizes that FFTW is quickest at: 4, 5 or 6 times a power of two.
int quick_size(double wanted) {
  int best = 64;
  for (int unit = 16; unit < wanted; unit *= 2) {
    for (const int size : {4 * unit, 5 * unit, 6 * unit}) {
      if (std::abs(size - wanted) < std::abs(best - wanted)) best = size;
    }
  }
  return best;
}

}  // namespace

FrameLayout::FrameLayout(double sample_rate)
    : rate(sample_rate),
      size(quick_size(kFrameSeconds * rate)),
      hop(static_cast<int>(std::lround(kHopSeconds * rate / 8)) * 8),
      ahead(static_cast<int>(std::lround(kAheadSeconds * rate))) {}

float FrameLayout::window(int time) const noexcept {
  const double cosine = std::cos(std::numbers::pi / 2 * time / (time < 0 ? size - ahead : ahead));
  return static_cast<float>(time < 0 ? cosine * cosine : cosine);
}

// Without branches, which noise would make unpredictable.
std::size_t find_peaks(int* peaks, const float* powers, int end, float floor) noexcept {
  std::size_t count = 0;
  for (int bin = 1; bin < end; ++bin) {
    peaks[count] = bin;
    count += powers[bin] > std::max(std::max(powers[bin - 1], powers[bin + 1]), floor) ? 1 : 0;
  }
  return count;
}

// As integers, powers keep their order, and the loop vectorises.
float largest_of(const float* powers, int count) noexcept {
  std::int32_t largest = 0;
  for (int bin = 0; bin < count; ++bin)
    largest = std::max(largest, std::bit_cast<std::int32_t>(powers[bin]));
  return std::bit_cast<float>(largest);
}

}  // namespace sackbut::dsp

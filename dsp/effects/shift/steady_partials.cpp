#include "dsp/effects/shift/steady_partials.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/kernels/approximations.h"
#include "dsp/kernels/pedal.h"

namespace sackbut::dsp {
namespace {

constexpr int kLongFrames = 3;  // the long frame's length, in short ones
constexpr int kLongHops = 4;    // from one long frame to the next
constexpr double kHighestPartial = 5000;
constexpr float kFaintestPartial = 1e-6f;  // of the strongest one's power

// In powers of two, on the way from the long frame's middle to the short frame's centre.
constexpr float kMostDecay = 2;
constexpr float kMostGrowth = 0.3f;

// The share of the power around a partial that the guess leaves unexplained.
constexpr float kHarmlessMiss = 0.1f;
constexpr float kUselessMiss = 0.3f;

constexpr int kShapeBins = 16;
constexpr int kShapesPerBin = 128;

// Kaiser's window for beta = 7. Its main lobe ends 2.4 bins out, and nothing beyond is above -50
// dB.
double kaiser(double position) {
  const double argument = 3.5 * std::sqrt(1 - position * position);
  double sum = 1;
  double term = 1;
  for (int order = 1; order < 16; ++order) {
    term *= argument / order;
    sum += term * term;
  }
  return sum;
}

// The run that adds a partial's shape to a short frame.
BinRun run_for(float frequency, Bin amplitude) noexcept {
  const auto place = static_cast<int>(nearest_whole(frequency * kShapesPerBin));
  return {(place & (kShapesPerBin - 1)) * kShapeBins, place / kShapesPerBin - (kShapeBins / 2 - 1),
          kShapeBins, amplitude.real(), amplitude.imag()};
}

}  // namespace

SteadyPartials::SteadyPartials(const FrameLayout& layout)
    : layout_(layout),
      window_(static_cast<std::size_t>(kLongFrames * layout.size)),
      fft_(span()),
      top_(static_cast<int>(std::min(kHighestPartial / layout.rate, 0.45) *
                            static_cast<double>(span()))),
      shapes_(std::size_t{2} * kShapeBins * kShapesPerBin),
      samples_(span()),
      spectra_{Spectrum(kLongFrames * layout.size), Spectrum(kLongFrames * layout.size)},
      earlier_(spectra_),
      powers_(whole_power_steps(top_ + 1)),
      peaks_(static_cast<std::size_t>(top_)),
      polar_(2 * peaks_.size()),
      runs_(peaks_.size()) {
  partials_.reserve(peaks_.size());
  former_.reserve(peaks_.size());

  double long_sum = 0;
  double half_a_bin_off = 0;
  for (std::size_t index = 0; index < span(); ++index) {
    const double position = 2 * static_cast<double>(index) / static_cast<double>(span()) - 1;
    window_[index] = static_cast<float>(kaiser(position));
    long_sum += window_[index];
    half_a_bin_off += window_[index] * std::cos(std::numbers::pi / 2 * position);
  }
  curvature_ = static_cast<float>(4 * std::log2(long_sum / half_a_bin_off));

  // The window is smooth, so a few of its points give its transform near the peak.
  constexpr int kPoints = 64;
  const int stride = layout.size / kPoints;
  double short_sum = 0;
  std::vector<std::complex<double>> shape(std::size_t{kShapeBins} * kShapesPerBin);
  for (int time = layout.ahead - layout.size; time < layout.ahead; time += stride) {
    const double weight = layout.window(time);
    const double per_bin = -2 * std::numbers::pi * time / layout.size;
    const auto step = std::polar(1.0, per_bin / kShapesPerBin);
    auto term = std::polar(weight, -per_bin * kShapeBins / 2);
    for (auto& value : shape) value += term *= step;
    short_sum += weight;
  }
  // Row n is for a partial that lies n / kShapesPerBin above the last bin of the row's first half.
  for (std::size_t row = 0; row < kShapesPerBin; ++row) {
    for (std::size_t bin = 0; bin < kShapeBins; ++bin) {
      const auto value = shape[(bin + 1) * kShapesPerBin - 1 - row] / short_sum;
      shapes_[2 * (row * kShapeBins + bin)] = static_cast<float>(value.real());
      shapes_[2 * (row * kShapeBins + bin) + 1] = static_cast<float>(value.imag());
    }
  }
  scale_ = static_cast<float>(short_sum * stride / long_sum);
}

void SteadyPartials::reset() noexcept {
  for (Spectrum& side : spectra_) side.clear();
  partials_.clear();
  hops_ = 0;
}

void SteadyPartials::advance(const std::array<History, 2>& input, std::size_t sides,
                             Isa isa) noexcept {
  if (sides > sides_) spectra_[1] = spectra_[0];
  sides_ = sides;
  isa_ = isa;
  if (++hops_ < kLongHops) {
    for (Partial& partial : partials_) {
      for (Bin& amplitude : partial.amplitudes) amplitude = times(amplitude, partial.step);
    }
    return;
  }
  hops_ = 0;
  transform(input);
  std::swap(partials_, former_);
  find_partials();
  inherit();
}

void SteadyPartials::transform(const std::array<History, 2>& input) noexcept {
  std::swap(spectra_, earlier_);
  for (std::size_t side = 0; side < sides_; ++side) {
    apply_gain[isa_](samples_.data(), input[side].end() - span(), window_.data(), span());
    fft_.forward(samples_, spectra_[side].parts());
  }
  bin_powers[isa_](powers_.data(), spectra_[0].parts(), spectra_[sides_ - 1].parts(),
                   powers_.size());
}

// The change of a peak since the last long frame gives its frequency and its decay.
void SteadyPartials::find_partials() noexcept {
  const std::size_t right = sides_ - 1;
  const float floor = std::max(kFaintestPartial * largest_of(powers_.data(), top_), 1e-6f);
  const std::size_t count = find_peaks(peaks_.data(), powers_.data(), top_, floor);
  for (std::size_t peak = 0; peak < count; ++peak) {
    const int bin = peaks_[peak];
    polar_.set(peak, times(spectra_[0][bin], std::conj(earlier_[0][bin])) +
                         times(spectra_[right][bin], std::conj(earlier_[right][bin])));
  }
  polar_.find_angles(count, isa_);

  const auto hop = static_cast<float>(layout_.hop);
  const auto size = static_cast<float>(span());
  const float turns_per_bin = kLongHops * hop / size;
  const float hops_behind = (size / 2 - static_cast<float>(layout_.ahead)) / hop;
  partials_.clear();
  for (std::size_t peak = 0; peak < count; ++peak) {
    const int bin = peaks_[peak];
    const auto place = static_cast<float>(bin);
    const float off = wrapped(polar_.angles[peak] - place * turns_per_bin) / turns_per_bin;
    if (std::abs(off) > 0.75f || bin < 3) continue;  // a side lobe, or too low
    const float before = power_of(earlier_[0][bin]) + power_of(earlier_[right][bin]);
    const float growth = within(fast_log2(powers_[bin] / (before + floor)) / (2 * kLongHops),
                                -kMostDecay / hops_behind, kMostGrowth / hops_behind);
    // The transform counts from the frame's start, half a turn for each bin before its middle.
    const float gain = (bin % 2 == 0 ? scale_ : -scale_) *
                       fast_exp2(curvature_ * off * off + growth * hops_behind);
    const float turns_per_hop = (place + off) * hop / size;
    polar_.angles[count + partials_.size()] = wrapped(turns_per_hop);
    partials_.push_back({(place + off) / kLongFrames,
                         {gain * spectra_[0][bin], gain * spectra_[right][bin]},
                         fast_exp2(growth)});
    polar_.angles[partials_.size() - 1] = wrapped(turns_per_hop * hops_behind);
  }
  polar_.find_phasors(count + partials_.size(), isa_);
  for (std::size_t index = 0; index < partials_.size(); ++index) {
    Partial& partial = partials_[index];
    for (Bin& amplitude : partial.amplitudes) amplitude = times(amplitude, polar_.at(index));
    partial.step = times(partial.step, polar_.at(count + index));
  }
}

void SteadyPartials::inherit() noexcept {
  constexpr float kReach = 1.0f / kLongFrames;
  auto former = former_.begin();
  for (Partial& partial : partials_) {
    while (former != former_.end() && former->frequency < partial.frequency - kReach) ++former;
    if (former == former_.end() || former->frequency > partial.frequency + kReach) continue;
    partial.rotation = former->rotation;
    partial.share = former->share;
    partial.found = former->found;
  }
}

void SteadyPartials::subtract(Spectra& rest, const Spectra& frame, bool whole) noexcept {
  for (std::size_t side = 0; side < sides_; ++side) {
    std::size_t count = 0;
    for (const Partial& partial : partials_) {
      const float share = whole ? 1 : partial.share;
      if (share > 0) runs_[count++] = run_for(partial.frequency, -share * partial.amplitudes[side]);
    }
    rest[side] = frame[side];
    rest[side].unfold();
    add_runs[isa_](rest[side].parts(), shapes_.data(), runs_.data(), count);
    rest[side].fold();
  }
}

void SteadyPartials::take_out(Spectra& rest, const Spectra& frame, const float* powers,
                              bool attack) noexcept {
  if (attack) {
    for (Partial& partial : partials_) {
      partial.found = partial.amplitudes;
      partial.speed = partial.frequency;
    }
  } else {
    subtract(rest, frame, true);
    set_shares(rest, powers);
    measure_speeds(rest);
  }
  subtract(rest, frame, false);
}

void SteadyPartials::set_shares(const Spectra& errors, const float* powers) noexcept {
  bin_powers[isa_](powers_.data(), errors[0].parts(), errors[sides_ - 1].parts(),
                   whole_power_steps(top_ / kLongFrames + 3));
  for (Partial& partial : partials_) {
    const auto bin = static_cast<std::size_t>(nearest_whole(partial.frequency));
    const auto around = [bin](const float* row) { return row[bin - 1] + row[bin] + row[bin + 1]; };
    // Its own power keeps the measure steady while it beats with a neighbour.
    const float missed = around(powers_.data()) / (around(powers) + 1.5f * partial.power());
    const float trust = within((kUselessMiss - missed) / (kUselessMiss - kHarmlessMiss), 0, 1);
    partial.share = std::min(trust, partial.share + kShareStep);
  }
}

// The long frame's frequency is too old for a bend or a vibrato. With its neighbours taken out, the
// short frame shows how far a partial really turned.
void SteadyPartials::measure_speeds(const Spectra& errors) noexcept {
  for (std::size_t index = 0; index < partials_.size(); ++index) {
    Partial& partial = partials_[index];
    const auto below = static_cast<int>(partial.frequency);
    const float fraction = partial.frequency - static_cast<float>(below);
    Bin change;
    for (std::size_t side = 0; side < 2; ++side) {
      const Spectrum& error = errors[std::min(side, sides_ - 1)];
      const Bin found =
          partial.amplitudes[side] + (1 - fraction) * error[below] + fraction * error[below + 1];
      change += times(found, std::conj(partial.found[side]));
      partial.found[side] = found;
    }
    polar_.set(index, change);
  }
  polar_.find_angles(partials_.size(), isa_);
  for (std::size_t index = 0; index < partials_.size(); ++index)
    partials_[index].speed =
        layout_.frequency_near(partials_[index].frequency, polar_.angles[index]);
}

void SteadyPartials::add_shifted(Spectra& out, float ratio) noexcept {
  for (std::size_t index = 0; index < partials_.size(); ++index)
    polar_.angles[index] = partials_[index].rotation;
  polar_.find_phasors(partials_.size(), isa_);
  for (std::size_t side = 0; side < sides_; ++side) {
    std::size_t count = 0;
    for (std::size_t index = 0; index < partials_.size(); ++index) {
      const Partial& partial = partials_[index];
      const float frequency = ratio * partial.frequency;
      if (partial.share == 0 || frequency >= static_cast<float>(layout_.bins() - 1)) continue;
      runs_[count++] =
          run_for(frequency, times(partial.share * partial.amplitudes[side], polar_.at(index)));
    }
    add_runs[isa_](out[side].parts(), shapes_.data(), runs_.data(), count);
  }
}

}  // namespace sackbut::dsp

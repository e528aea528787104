#include "dsp/effects/shift/spectral_shifter.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "dsp/kernels/pedal.h"

namespace sackbut::dsp {
namespace {

constexpr float kFaintestPeak = 1e-10f;  // of the strongest one's power

constexpr float kChiefShare = 0.3f;  // of a region's peak power, for a partial to lead it
constexpr float kAttackRise = 2;     // in power

// Sound that ends within 4 ms of its start changes less than this from bin to bin, in power.
constexpr float kClickRoughness = 0.2f;

// Without a shift, rotations die away by this much a hop, which leaves a plain delay.
constexpr float kRotationKept = 0.95f;

Bin phasor_at(double turns) noexcept { return Bin(std::polar(1.0, 2 * std::numbers::pi * turns)); }

}  // namespace

SpectralShifter::SpectralShifter(double sample_rate)
    : layout_(sample_rate),
      fft_(static_cast<std::size_t>(layout_.size)),
      steady_(layout_),
      attack_(layout_),
      input_{History(steady_.span()), History(steady_.span())},
      samples_(static_cast<std::size_t>(layout_.size)),
      output_{AlignedFloats(2 * hop()), AlignedFloats(2 * hop())},
      frame_{Spectrum(layout_.size), Spectrum(layout_.size)},
      earlier_(frame_),
      rest_(frame_),
      shifted_(frame_),
      powers_(whole_power_steps(layout_.bins())),
      powers_before_attack_(powers_),
      rotations_(powers_.size() + kPowerStep),
      peaks_(powers_.size()),
      valleys_(peaks_),
      runs_(powers_.size()),
      polar_(powers_.size()),
      alike_frames_(memory()) {
  regions_.reserve(powers_.size());
  for (int time = layout_.ahead - layout_.size; time < layout_.ahead; ++time)
    window_.push_back(layout_.window(time));
  // Straight fades cancel the error of moving a region by whole bins.
  for (int time = -layout_.hop; time < layout_.hop; ++time) {
    const float fade = 1 - static_cast<float>(std::abs(time)) / static_cast<float>(layout_.hop);
    fades_.push_back(fade / (layout_.window(time) * static_cast<float>(layout_.size)));
  }
}

void SpectralShifter::reset() noexcept {
  for (std::size_t side = 0; side < 2; ++side) {
    input_[side].clear();
    frame_[side].clear();
    std::ranges::fill(output_[side], 0.0f);
  }
  std::ranges::fill(powers_, 0.0f);
  std::ranges::fill(rotations_, 0.0f);
  steady_.reset();
  attack_.reset();
  alike_frames_ = memory();
}

void SpectralShifter::push(const float* left, const float* right, std::size_t frames) noexcept {
  input_[0].push(left, frames);
  input_[1].push(right, frames);
  const float* const end = left + frames;
  const auto unlike = std::mismatch(std::reverse_iterator(end), std::reverse_iterator(left),
                                    std::reverse_iterator(right + frames));
  const auto alike = static_cast<std::size_t>(end - unlike.first.base());
  alike_frames_ = alike < frames ? alike : std::min(alike_frames_ + frames, memory());
}

void SpectralShifter::run(float ratio, Isa isa) noexcept {
  ratio_ = ratio;
  isa_ = isa;
  const std::size_t sides = alike_frames_ < memory() ? 2 : 1;
  if (sides > sides_) frame_[1] = frame_[0];
  sides_ = sides;

  if (attack_.listen(input_)) powers_before_attack_ = powers_;
  analyse();
  steady_.advance(input_, sides_, isa);
  steady_.take_out(rest_, frame_, powers_.data(), attack_.time() > -layout_.hop / 2);
  find_regions();
  const bool attacked = attack_.in_frame() && ratio != 1 && mark_attack();
  join_partials();
  move_regions();
  if (attacked && attack_.time() < layout_.hop) stretch_attack();
  steady_.add_shifted(shifted_, ratio);
  synthesise();
}

// The centre goes first, and what precedes it last, so that phases are those at the centre.
void SpectralShifter::analyse() noexcept {
  const auto ahead = static_cast<std::size_t>(layout_.ahead);
  const std::size_t behind = window_.size() - ahead;
  std::swap(frame_, earlier_);
  for (std::size_t side = 0; side < sides_; ++side) {
    const float* centre = input_[side].end() - ahead;
    apply_gain[isa_](samples_.data(), centre, &window_[behind], ahead);
    apply_gain[isa_](&samples_[ahead], centre - behind, window_.data(), behind);
    fft_.forward(samples_, frame_[side].parts());
  }
  bin_powers[isa_](powers_.data(), frame_[0].parts(), frame_[sides_ - 1].parts(), powers_.size());
}

inline float SpectralShifter::rotation_after_hop(float rotation, float frequency) const noexcept {
  if (ratio_ == 1) return std::abs(rotation) < 1e-6f ? 0 : kRotationKept * rotation;
  return wrapped(rotation + (ratio_ - 1) * frequency * layout_.turns_per_bin());
}

void SpectralShifter::find_regions() noexcept {
  const int bins = layout_.bins();
  const float* powers = powers_.data();
  const float loudest = largest_of(powers, bins);
  std::size_t count = find_peaks(peaks_.data(), powers, bins - 1, kFaintestPeak * loudest);
  if (count == 0) peaks_[count++] = 0;
  for (std::size_t peak = 0; peak < count; ++peak) {
    const int bin = peaks_[peak];
    Bin change;
    for (std::size_t side = 0; side < sides_; ++side) {
      // With its neighbours, a bin tells more of the centre and less of the past.
      const auto at = [bin](const Spectrum& all) {
        return all[bin] + 0.5f * (all[bin - 1] + all[bin + 1]);
      };
      change += times(at(frame_[side]), std::conj(at(earlier_[side])));
    }
    polar_.set(peak, change);
  }
  polar_.find_angles(count, isa_);

  find_valleys();
  regions_.clear();
  int first = 0;
  for (std::size_t peak = 0; peak < count; ++peak) {
    const int bin = peaks_[peak];
    int end = bins;
    if (peak + 1 < count) {
      end = valleys_[peaks_[peak + 1]];
      end += static_cast<int>(powers[end - 1] > powers[end + 1]);  // to its stronger neighbour
    }
    const float frequency = layout_.frequency_near(static_cast<float>(bin), polar_.angles[peak]);
    regions_.push_back({first, end, frequency, rotation_after_hop(rotations_[bin], frequency)});
    first = end;
  }
}

// For each bin, where the rise to it began. A search from each peak would branch unpredictably.
void SpectralShifter::find_valleys() noexcept {
  const float* powers = powers_.data();
  int* valleys = valleys_.data();
  int valley = 0;
  for (int bin = 1, end = layout_.bins(); bin < end; ++bin) {
    valley = std::max(valley, bin * static_cast<int>(powers[bin] <= powers[bin - 1]));
    valleys[bin] = valley;
  }
}

// A region belongs to the attack if that made it much louder. Once the attack has been played, it
// stays so only if its sound was over at once, as a click's is. Tells whether any does.
bool SpectralShifter::mark_attack() noexcept {
  const float turns_per_bin = static_cast<float>(attack_.time()) / static_cast<float>(layout_.size);
  const Bin undo_delay = phasor_at(turns_per_bin);
  const bool played = attack_.time() < -layout_.hop / 2;
  for (Region& region : regions_) {
    float now = 0;
    float before = 0;
    for (int bin = region.first; bin < region.end; ++bin) {
      now += powers_[bin];
      before += powers_before_attack_[bin];
    }
    if (now <= kAttackRise * before) continue;
    if (played) {
      float change = 0;
      for (std::size_t side = 0; side < sides_; ++side) {
        for (int bin = region.first; bin < region.end; ++bin)
          change += power_of(times(frame_[side][bin + 1], undo_delay) - frame_[side][bin]);
      }
      if (2 * change > kClickRoughness * now * static_cast<float>(sides_)) continue;
    }
    region.attack = true;
    region.rotation = wrapped((1 - ratio_) * region.frequency * turns_per_bin);
  }
  return std::ranges::any_of(regions_, &Region::attack);
}

// A partial starts from its region's rotation. From then on the region follows its chief partial,
// so sound passes between the two without a jump in phase.
void SpectralShifter::join_partials() noexcept {
  const std::span partials = steady_.partials();
  auto partial = partials.begin();
  for (std::size_t index = 0; index < regions_.size(); ++index) {
    Region& region = regions_[index];
    const auto first = partial;
    float chief = kChiefShare * powers_[peaks_[index]];
    for (; partial != partials.end() && partial->frequency + 0.5f < static_cast<float>(region.end);
         ++partial) {
      partial->rotation = rotation_after_hop(partial->rotation, partial->speed);
      if (partial->share < 1 || region.attack || partial->power() <= chief) continue;
      chief = partial->power();
      region.frequency = partial->frequency;
      region.rotation = partial->rotation;
    }
    for (auto& member : std::span(first, partial)) {
      if (member.young()) member.rotation = region.rotation;
    }
    // In whole vectors, since the next region writes over the excess.
    for (int bin = region.first; bin < region.end; bin += kPowerStep)
      std::fill_n(rotations_.begin() + bin, kPowerStep, region.rotation);
    polar_.angles[index] = region.rotation;
  }
}

void SpectralShifter::move_regions() noexcept {
  polar_.find_phasors(regions_.size(), isa_);
  std::size_t count = 0;
  for (std::size_t index = 0; index < regions_.size(); ++index) {
    const Region& region = regions_[index];
    const auto move = static_cast<int>(nearest_whole((ratio_ - 1) * region.frequency));
    const int to = std::max(region.first + move, -Spectrum::kMargin);
    const int end = std::min(region.end + move, layout_.bins());
    if (region.attack || end <= to) continue;
    runs_[count++] = {to - move, to, end - to, polar_.reals[index], polar_.imaginaries[index]};
  }
  for (std::size_t side = 0; side < sides_; ++side) {
    rest_[side].unfold();
    shifted_[side].clear();
    add_runs[isa_](shifted_[side].parts(), rest_[side].parts(), runs_.data(), count);
  }
}

// Seen from the attack's own moment, its spectrum is smooth, and can be stretched like a curve.
void SpectralShifter::stretch_attack() noexcept {
  const double turns_per_bin = static_cast<double>(attack_.time()) / layout_.size;
  const Bin undo_delay = phasor_at(turns_per_bin);
  const float reach = std::max(ratio_, 1.0f);
  const int bins = layout_.bins();
  for (std::size_t side = 0; side < sides_; ++side) {
    Spectrum& stretched = earlier_[side];  // which is no longer needed
    stretched.clear();
    Bin turn = 1;
    for (const Region& region : regions_) {
      for (int bin = region.first; bin < region.end; ++bin, turn = times(turn, undo_delay)) {
        const float place = ratio_ * static_cast<float>(bin);
        if (!region.attack || place >= static_cast<float>(bins)) continue;
        const Bin value = times(rest_[side][bin], turn) / (reach * reach);
        const auto last = static_cast<int>(place + reach);
        for (int to = last; static_cast<float>(to) > place - reach; --to)
          stretched[to] += value * (reach - std::abs(static_cast<float>(to) - place));
      }
    }
    turn = phasor_at(turns_per_bin * Spectrum::kMargin);
    for (int bin = -Spectrum::kMargin; bin < bins; ++bin, turn = times(turn, std::conj(undo_delay)))
      shifted_[side][bin] += times(stretched[bin], turn);
    stretched.clear();  // or its margins would be part of the next frame
  }
}

void SpectralShifter::synthesise() noexcept {
  const std::size_t frames = hop();
  for (std::size_t side = 0; side < 2; ++side) {
    if (side < sides_) {
      shifted_[side].fold();
      fft_.inverse(shifted_[side].parts(), samples_);
    }
    float* out = output_[side].data();
    apply_gain[isa_](out, &samples_[samples_.size() - frames], fades_.data(), frames);
    for (std::size_t frame = 0; frame < frames; ++frame) out[frame] += out[frames + frame];
    apply_gain[isa_](out + frames, samples_.data(), &fades_[frames], frames);
  }
}

}  // namespace sackbut::dsp

#include "dsp/effects/shift/period_detector.h"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

namespace sackbut::dsp {
namespace {

constexpr float kLowestPitch = 38;
constexpr float kHighestPitch = 2150;
constexpr float kTwoPi = 2 * std::numbers::pi_v<float>;

// Fewer seconds than this could look alike by chance.
constexpr float kShortestLook = 0.005f;

// The likeness that starts a note, and the one that keeps it going.
constexpr float kPitched = 0.8f;
constexpr float kStillPitched = 0.55f;

// The band that is kept.
constexpr float kRumbleHertz = 60;
constexpr float kHissHertz = 2000;

// Through the parabola that three values make: how far its top is from the middle one.
float top_offset(float before, float middle, float after) noexcept {
  const float bend = before - 2 * middle + after;
  return bend < 0 ? std::clamp(0.5f * (before - after) / bend, -1.0f, 1.0f) : 0;
}

bool within_a_semitone(float lag, float other) noexcept {
  return std::abs(lag - other) < 0.06f * other;
}

}  // namespace

PeriodDetector::PeriodDetector(double sample_rate, double delay)
    : factor_(static_cast<std::size_t>(std::max(1L, std::lround(sample_rate / 16000)))),
      rate_(static_cast<float>(sample_rate) / static_cast<float>(factor_)),
      delay_(static_cast<float>(delay) / static_cast<float>(factor_)),
      smoothing_(1 - std::exp(-kTwoPi * kHissHertz / rate_)),
      lags_((static_cast<std::size_t>(rate_ / kLowestPitch) / kPitchColumns + 1) * kPitchColumns),
      signal_(2 * (lags_ + kPitchColumns)),
      energies_(lags_),
      products_(lags_),
      likeness_(lags_),
      sums_(lags_ / LagSums::kLags) {
  peaks_.reserve(lags_);
  reset();
}

void PeriodDetector::reset() noexcept {
  std::ranges::fill(signal_, 0.0f);
  std::ranges::fill(energies_, 0.0f);
  std::ranges::fill(sums_, LagSums{});
  for (std::size_t lag = 0; lag < lags_; ++lag) {
    const float look = std::max(0.85f * static_cast<float>(lag), kShortestLook * rate_);
    sums_[lag / LagSums::kLags].keep[lag % LagSums::kLags] = std::exp(-float{kHop} / look);
  }
  state_ = {};
}

Waves PeriodDetector::waves() const noexcept {
  const auto factor = static_cast<double>(factor_);
  return {factor * state_.lag, factor * state_.mark};
}

void PeriodDetector::push(const float* samples, Isa isa) noexcept {
  take(samples);
  pitch_correlate[isa](products_.data(), signal_.data(), signal_.data(), 1, kHop, lags_);
  pitch_normalise[isa](likeness_.data(), sums_.data(), products_.data(), energies_.data(),
                       sums_.size());
  find_peaks();
  const float lag = choose_lag();
  const bool afresh = !within_a_semitone(lag, state_.lag);
  state_.note_time = afresh ? 0 : state_.note_time + kHop;
  state_.lag = lag > 0 && state_.doubt_time == 0 ? refined(lag, isa) : lag;
  if (lag > 0) move_mark(afresh);
}

// Without its rumble, and with less of its treble, which is the first to differ from wave to wave.
void PeriodDetector::take(const float* samples) noexcept {
  std::shift_right(signal_.begin(), signal_.end(), kHop);
  std::shift_right(energies_.begin(), energies_.end(), kHop);
  auto [rumble, once, twice] = state_.filters;
  const float rumble_step = kTwoPi * kRumbleHertz / rate_;
  const float share = 1 / static_cast<float>(factor_);
  float whole = 0;
  for (std::size_t age = kHop; age-- > 0;) {
    float sum = 0;
    float squares = 0;
    for (std::size_t part = 0; part < factor_; ++part) {
      const float sample = *samples++ - rumble;
      sum += sample;
      squares += sample * sample;
    }
    whole += share * squares;
    rumble += rumble_step * share * sum;
    once += smoothing_ * (share * sum - once);
    twice += smoothing_ * (once - twice);
    signal_[age] = twice;
  }
  state_.filters = {rumble, once, twice};

  // Two running sums that meet, since one that also subtracts would lose a quiet hop in rounding.
  float newer = 0;
  for (std::size_t age = kHop; age-- > 0;) energies_[age] = newer += signal_[age] * signal_[age];
  float older = 0;
  for (std::size_t age = 1; age < kHop; ++age)
    energies_[age] += older += signal_[kHop + age - 1] * signal_[kHop + age - 1];
  state_.whole_energy += 0.3f * (whole - state_.whole_energy);
  state_.kept_energy += 0.3f * (energies_[0] - state_.kept_energy);
}

void PeriodDetector::find_peaks() noexcept {
  peaks_.clear();
  std::size_t lag = 1;
  while (lag < lags_ && likeness_[lag] > 0.2f) ++lag;  // any sound is like itself a moment ago
  for (; lag + 1 < lags_; ++lag) {
    const float here = likeness_[lag];
    if (here < 0.4f || here <= likeness_[lag - 1] || here < likeness_[lag + 1]) continue;
    const float offset = top_offset(likeness_[lag - 1], here, likeness_[lag + 1]);
    const float top = here + 0.25f * offset * (likeness_[lag + 1] - likeness_[lag - 1]);
    peaks_.push_back({static_cast<float>(lag) + offset, std::min(top, 1.0f)});
  }
}

// Every multiple of a period fits too, so the shortest lag that is nearly the best wins.
PeriodDetector::Peak PeriodDetector::clearest_peak() const noexcept {
  float best = 0;
  for (const Peak& peak : peaks_) best = std::max(best, peak.likeness);
  const float enough = best - 0.04f - std::min(1.5f * (1 - best), 0.12f);
  const auto first =
      std::ranges::find_if(peaks_, [&](const Peak& peak) { return peak.likeness >= enough; });
  return first == peaks_.end() ? Peak{} : *first;
}

PeriodDetector::Peak PeriodDetector::peak_near(float lag) const noexcept {
  Peak best;
  for (const Peak& peak : peaks_) {
    if (within_a_semitone(peak.lag, lag) && peak.likeness > best.likeness) best = peak;
  }
  return best;
}

// A hiss is mostly treble, and breath through a resonance soon loses its likeness.
bool PeriodDetector::is_pitched(Peak peak) const noexcept {
  if (peak.likeness < kPitched || peak.lag < rate_ / kHighestPitch) return false;
  if (state_.kept_energy < std::max(0.05f * state_.whole_energy, 1e-9f * kHop)) return false;
  const float waves = std::ceil(0.004f * rate_ / peak.lag);
  return waves == 1 || peak_near(waves * peak.lag).likeness >= kPitched - 0.05f;
}

float PeriodDetector::choose_lag() noexcept {
  const Peak held = peak_near(state_.lag);
  const Peak rival = clearest_peak();
  const bool holds = held.likeness >= kStillPitched && state_.kept_energy > 1e-10f * kHop;
  const bool challenges = !within_a_semitone(rival.lag, state_.lag) && is_pitched(rival);
  const bool same_rival = challenges && within_a_semitone(rival.lag, state_.rival);
  state_.rival_time = same_rival ? state_.rival_time + kHop : 0;
  state_.rival = challenges ? rival.lag : 0;

  // Between the pulses of a low note a resonance rings, and where two notes meet, a low one fits
  // both. So while a note holds, a rival has to last.
  float wait = 0;
  if (holds) {
    wait = rival.lag < state_.lag ? state_.lag : 0.02f * rate_;
  } else if (state_.lag > 0 && rival.lag > 2.1f * state_.lag) {
    wait = 0.006f * rate_;
  }
  if (challenges && state_.rival_time >= wait) {
    state_.doubt_time = 0;
    return rival.lag;
  }
  state_.doubt_time = holds ? 0 : state_.doubt_time + kHop;
  if (holds) return held.lag;
  // The voices are late by the delay, so that much of the note is still to be played.
  return state_.doubt_time < 0.8f * delay_ ? state_.lag : 0;
}

// Over whole waves and without the leaky sums' long memory. A short period is measured several
// waves apart.
float PeriodDetector::refined(float lag, Isa isa) const noexcept {
  const float waves = std::ceil(0.003f * rate_ / lag);
  const auto count = static_cast<std::size_t>(std::ceil(kShortestLook * rate_ / lag) * lag);
  const auto middle = static_cast<std::size_t>(std::lround(waves * lag));
  const std::size_t first = middle - kPitchColumns / 2;
  std::array<float, kPitchColumns> fits{};
  pitch_correlate[isa](fits.data(), signal_.data(), &signal_[first], 1, count, kPitchColumns);
  float energy = 0;
  for (std::size_t age = first; age < first + count; ++age) energy += signal_[age] * signal_[age];
  for (std::size_t column = 0; column < kPitchColumns; ++column) {
    const float leaving = signal_[first + column];
    const float entering = signal_[first + column + count];
    fits[column] /= std::sqrt(std::max(energy, kPitchTiny));
    energy += entering * entering - leaving * leaving;
  }
  std::size_t top = kPitchColumns / 2;
  while (top > 1 && fits[top - 1] > fits[top]) --top;
  while (top + 2 < kPitchColumns && fits[top + 1] > fits[top]) ++top;
  const float offset = top_offset(fits[top - 1], fits[top], fits[top + 1]);
  const float found = (static_cast<float>(first + top) + offset) / waves;
  const bool in_range =
      found + 2 < static_cast<float>(lags_) && found > 0.9f * rate_ / kHighestPitch;
  return in_range && within_a_semitone(found, lag) ? found : lag;
}

// The mark steps on by whole periods, and is drawn to where the energy of a wave centres. Moving it
// bends the voices, so once a note has begun it moves slowly.
void PeriodDetector::move_mark(bool afresh) noexcept {
  const double period = state_.lag;
  state_.mark += kHop;
  const double steps = std::round((state_.mark - delay_) / period);
  state_.mark -= steps * period;
  if (steps == 0 && !afresh) return;

  const auto first = static_cast<std::size_t>(std::max(0.0, (afresh ? 0 : delay_) - period / 2));
  const double turn = 2 * std::numbers::pi / period;
  const auto step = std::polar(1.0, turn);
  auto phasor = std::polar(1.0, turn * (static_cast<double>(first) - state_.mark));
  std::complex<double> centre;
  double total = kPitchTiny;
  const std::size_t end = first + static_cast<std::size_t>(std::lround(period));
  for (std::size_t age = first; age < end; ++age) {
    const double change = signal_[age] - signal_[age + 1];
    centre += change * change * phasor;
    total += change * change;
    phasor *= step;
  }
  const double off = std::arg(centre) / (2 * std::numbers::pi);  // in waves
  const double pulsed = std::clamp(4 * std::abs(centre) / total - 0.4, 0.0, 1.0);
  const double most = state_.note_time < 0.04f * rate_ ? 0.03 : 0.0005 + 0.015 * off * off;
  const double pull = std::clamp(0.2 * off, -most, most) * std::abs(steps);
  state_.mark += period * (afresh ? off : pulsed * pull);
}

}  // namespace sackbut::dsp

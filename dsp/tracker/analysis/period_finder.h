#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "dsp/tracker/analysis/bands.h"
#include "dsp/tracker/analysis/context.h"
#include "dsp/tracker/analysis/correlogram.h"
#include "dsp/tracker/analysis/energy.h"
#include "dsp/tracker/analysis/harmonics.h"

namespace sackbut::dsp::tracking {

// One way of listening, with the peaks of its two curves.
struct Periodicity {
  void push(const Hop& hop, Isa isa) noexcept;

  Correlogram correlogram;
  Energy energy;
  RecordPeaks brief_peaks;
  RecordPeaks steady_peaks;
};

// Listens in three ways, and proposes the periods that the sound may have.
class PeriodFinder {
 public:
  static constexpr std::size_t kMostCandidates = 4;

  void push(const Hop& hop, float reference, Isa isa) noexcept;

  // In samples.
  std::span<const float> candidates() const noexcept { return {candidates_.data(), count_}; }

  const Periodicity& plain() const noexcept { return plain_; }
  // Without the lows, where a pluck thumps and the mains hum.
  const Periodicity& bright() const noexcept { return bright_; }
  // With the held note cancelled, so that the next is heard through its tail and its echo.
  const Periodicity& fresh() const noexcept { return fresh_; }
  const Bands& bands() const noexcept { return bands_; }
  const Harmonics& harmonics() const noexcept { return harmonics_; }
  const Context& context() const noexcept { return context_; }

 private:
  Hop brighten(const Hop& hop) noexcept;
  Hop cancel_held_note() const noexcept;
  void propose(const Curve& curve, Peak peak) noexcept;

  Periodicity plain_;
  Periodicity bright_;
  Periodicity fresh_;
  Bands bands_;
  Harmonics harmonics_;
  Context context_;
  std::array<float, 2> lows_{};
  std::array<float, kMostCandidates> candidates_{};
  std::size_t count_ = 0;
};

}  // namespace sackbut::dsp::tracking

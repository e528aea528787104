#pragma once

#include <array>
#include <cstddef>
#include <span>

#include "dsp/tracker/bands.h"
#include "dsp/tracker/context.h"
#include "dsp/tracker/correlogram.h"
#include "dsp/tracker/energy.h"

namespace sackbut::dsp::tracking {

// One way of listening, with the peaks of its two curves.
struct View {
  void push(const Hop& hop, Isa isa) noexcept;

  Correlogram correlogram;
  Energy energy;
  Records brief_peaks;
  Records steady_peaks;
};

// Listens in three ways, and proposes the periods that the sound may have.
class Ear {
 public:
  static constexpr std::size_t kMostCandidates = 4;

  void push(const Hop& hop, float reference, Isa isa) noexcept;

  // In samples.
  std::span<const float> candidates() const noexcept { return {candidates_.data(), count_}; }

  const View& plain() const noexcept { return plain_; }
  // Without the lows, where a pluck thumps and the mains hum.
  const View& bright() const noexcept { return bright_; }
  // With the held note cancelled, so that the next is heard through its tail and its echo.
  const View& fresh() const noexcept { return fresh_; }
  const Bands& bands() const noexcept { return bands_; }
  const Context& context() const noexcept { return context_; }

 private:
  Hop brighten(const Hop& hop) noexcept;
  Hop cancel_held_note() const noexcept;
  void propose(const Curve& curve, Peak peak) noexcept;

  View plain_;
  View bright_;
  View fresh_;
  Bands bands_;
  Context context_;
  std::array<float, 2> lows_{};
  std::array<float, kMostCandidates> candidates_{};
  std::size_t count_ = 0;
};

}  // namespace sackbut::dsp::tracking

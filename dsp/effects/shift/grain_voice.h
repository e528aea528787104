#pragma once

#include <cstddef>

#include "dsp/effects/aligned_floats.h"
#include "dsp/effects/shift/history.h"
#include "dsp/effects/shift/period_detector.h"

namespace sackbut::dsp {

// Sings the input at another pitch, by playing its waves closer together or further apart
// (pitch-synchronous overlap-add). Each grain is one wave around its mark, and fades into the next.
// A grain at its own speed keeps the formants; one that is resampled takes them along. Without a
// pitch, the grains join up into a plain delay.
class GrainVoice {
 public:
  // The input that it may look back on, in seconds.
  static constexpr double kReach = 0.2;

  // `delay` is in frames, and more than a hop.
  GrainVoice(double sample_rate, std::size_t hop, double delay);

  // Gives the hop that follows the input's end.
  const float* render(const History& input, Waves waves, float semitones, bool keep_formants,
                      Isa isa) noexcept;
  void reset() noexcept;

 private:
  // Times count frames from the start of the hop.
  struct Grain {
    double centre = 0;
    double delay = 0;  // at the centre
    double speed = 1;
    double period = 0;  // of the input
  };

  void next_grain(const History& input, Waves waves, bool keep_formants) noexcept;
  void match_level(const History& input) noexcept;
  void add(const History& input, const Grain& grain, double silent_at, double fade,
           std::size_t first, std::size_t count, Isa isa) noexcept;
  void finish() noexcept;

  double rate_;
  double delay_;
  AlignedFloats out_;
  AlignedFloats samples_;
  AlignedFloats ramp_;

  struct State {
    Grain leaving;
    Grain coming;
    double fade = 1;  // how long each of the two takes
    double gap = 0;   // from a grain's centre to its fade
    float semitones = 0;
    bool pitched = false;
    float sum = 0;  // of the output since the last centre
    float squares = 0;
    float frames = 0;
    float power_in = 0;
    float power_out = 0;
    float wanted_gain = 1;
    float gain = 1;
    float offset = 0;
  } state_;
};

}  // namespace sackbut::dsp

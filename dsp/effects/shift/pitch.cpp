#include <algorithm>
#include <cmath>

#include "dsp/effects/pedal.h"
#include "dsp/effects/shift/spectral_shifter.h"

namespace sackbut::dsp {
namespace {

constexpr std::array kPitchParameters = {
    number("shift", -24, 24, 0, Unit::semitones, Taper::linear,
           "How far the sound moves; -12 is an octave down"),
    mix_parameter(1),
    kBypassParameter,
};

class Pitch final : public PedalWith<kPitchParameters> {
 public:
  explicit Pitch(double rate) : PedalWith(rate, Tail::resonance), shifter_(rate) {}

 private:
  void update() noexcept override {
    shift_.move_to(values()["shift"], glide());
    publish_latency(values().on("bypass") || !values().on("mix") ? 0 : shifter_.latency());
  }

  void render(Sides in, Sides wet, std::size_t frames) noexcept override {
    if (entry_.moving()) {
      for (std::size_t side = 0; side < kSides; ++side) std::copy_n(in[side], frames, wet[side]);
      entry_.scale({wet[0], wet[1]}, frames);
      in = wet;
    }
    for (std::size_t done = 0; done < frames;) {
      const std::size_t count = std::min(frames - done, shifter_.hop() - played_);
      shifter_.push(in[0] + done, in[1] + done, count);
      for (std::size_t side = 0; side < kSides; ++side)
        std::copy_n(shifter_.output(side) + played_, count, wet[side] + done);
      shift_.skip(count);
      done += count;
      played_ = (played_ + count) % shifter_.hop();
      if (played_ == 0) shifter_.run(std::exp2(shift_.value() / 12), isa());
    }
  }

  std::size_t memory() const noexcept override { return shifter_.memory(); }
  std::size_t filling_time() const noexcept override { return shifter_.latency() + shifter_.hop(); }

  void reset() noexcept override {
    shifter_.reset();
    played_ = 0;
    entry_.move_to(0, 0);
    entry_.move_to(1, glide());
  }

  SpectralShifter shifter_;
  Ramp shift_;
  Ramp entry_{1};           // fades the input in after a reset
  std::size_t played_ = 0;  // of this hop
};

}  // namespace

EffectType pitch_effect() {
  EffectType type = describe_effect<Pitch>("pitch", "Shifts any sound up or down, chords too");
  type.has_latency = true;
  return type;
}

}  // namespace sackbut::dsp

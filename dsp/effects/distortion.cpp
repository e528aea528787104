#include "dsp/effects/pedal.h"
#include "dsp/kernels/pedal.h"
#include "dsp/kernels/shaper.h"
#include "dsp/units.h"

namespace sackbut::dsp {
namespace {

constexpr std::array<std::string_view, 2> kDistortionShapes = {"hard", "soft"};

constexpr std::array kDistortionParameters = {
    number("threshold", 0.01f, 1, 0.2f, Unit::amount, Taper::logarithmic,
           "Level at which the signal is clipped; lower is dirtier"),
    number("gain", -24, 40, 0, Unit::decibels, Taper::linear, "Gain after the clipping"),
    choice("shape", kDistortionShapes, 0, "Clips flat, or saturates smoothly without aliasing"),
    mix_parameter(1),
    kBypassParameter,
};

class Distortion final : public PedalWith<kDistortionParameters> {
 public:
  explicit Distortion(double rate) : PedalWith(rate, Tail::none) {}

 private:
  void update() noexcept override {
    threshold_.move_to(values()["threshold"], glide());
    gain_.move_to(gain_from_decibels(values()["gain"]), glide());
  }

  void render(Sides in, Sides wet, std::size_t frames) noexcept override {
    const float* thresholds = threshold_.next(frames);
    const float* gains = gain_.next(frames);
    for (std::size_t side = 0; side < kSides; ++side) {
      if (values().on("shape")) {
        saturate[isa()](wet[side], &last_[side], in[side], thresholds, 1);
        saturate[isa()](wet[side] + 1, in[side], in[side] + 1, thresholds + 1, frames - 1);
      } else {
        hard_clip[isa()](wet[side], in[side], thresholds, frames);
      }
      last_[side] = in[side][frames - 1];
      apply_gain[isa()](wet[side], wet[side], gains, frames);
    }
  }

  Smoothed threshold_;
  Smoothed gain_;
  std::array<float, kSides> last_{};
};

}  // namespace

EffectType distortion_effect() {
  return describe_effect<Distortion>("distortion", "Hard clipping or soft saturation");
}

}  // namespace sackbut::dsp

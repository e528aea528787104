#include "tests/dsp/synth/rig.h"

namespace sackbut::test {
namespace {

// A square wave of 1 Hz is flat for half a second, so the output is the envelope itself.
void hold_a_flat_wave(Rig& rig) {
  rig.set({{"osc/1/wave", "square"},
           {"osc/1/octave", -3},
           {"amp/attack", 0.05},
           {"amp/decay", 0.1},
           {"amp/sustain", 0.4},
           {"amp/release", 0.08}});
  rig.on(0);
}

void expect_envelope(View sound, const std::function<double(double)>& formula) {
  for (std::size_t frame = 4; frame < sound.size(); ++frame) {
    const double t = static_cast<double>(frame) / kRate;
    ASSERT_NEAR(std::abs(sound[frame]) / kVoicePeak, formula(t), 1e-4) << "at " << t;
  }
}

TEST(Envelope, FollowsItsFormula) {
  for (const int power : {2, 1}) {
    Rig rig({{"amp/curve", power == 2 ? "quadratic" : "linear"}});
    hold_a_flat_wave(rig);
    const auto left = [power](double t, double end, double length) {
      return std::pow(std::max(end - t, 0.0) / length, power);
    };
    expect_envelope(rig.run(0.2), [&](double t) {
      return t < 0.05 ? 1 - left(t, 0.05, 0.05) : 0.4 + 0.6 * left(t, 0.15, 0.1);
    });
    rig.off(0);
    expect_envelope(rig.run(0.1), [&](double t) { return 0.4 * left(t, 0.08, 0.08); });
    EXPECT_TRUE(rig.synth.idle());
  }
}

TEST(Envelope, ReleaseAndRetriggerStartFromTheCurrentLevel) {
  Rig rig;
  hold_a_flat_wave(rig);
  rig.run(0.025);
  rig.off(0);
  expect_envelope(rig.run(0.04), [](double t) { return 0.75 * std::pow(1 - t / 0.08, 2); });
  rig.on(0);
  expect_envelope(rig.run(0.05),
                  [](double t) { return 1 - (1 - 0.1875) * std::pow(1 - t / 0.05, 2); });
}

TEST(Envelope, TurningTheReleaseDownEndsALongTail) {
  Rig rig({{"amp/release", 20}});
  rig.on(60);
  rig.run(0.05);
  rig.off(60);
  rig.run(0.05);
  rig.set({{"amp/release", 0.05}});
  rig.run(0.06);
  EXPECT_TRUE(rig.synth.idle());
  EXPECT_LT(roughness(rig.left), kClick);
}

}  // namespace
}  // namespace sackbut::test

// What the oscillators, envelopes, filters and generator compute.
#include <complex>

#include "dsp/synth/generator.h"
#include "tests/dsp/synth/rig.h"

namespace sackbut::test {
namespace {

using std::numbers::pi;

// The worst partial under 10 kHz that is no harmonic, in decibels against the fundamental.
double worst_alias(View sound, double hertz) {
  const std::vector<double> bins = spectrum(sound);
  const double width = kRate / static_cast<double>(sound.size());
  double worst = 0;
  for (std::size_t bin = 6; static_cast<double>(bin) * width < 10000; ++bin) {
    const double from_harmonic = std::remainder(static_cast<double>(bin) * width, hertz);
    if (std::abs(from_harmonic) > 6 * width) worst = std::max(worst, bins[bin]);
  }
  return decibels(worst / amplitude_at(sound, hertz, kRate));
}

// From the first and last rising zero crossings, which is quick enough for every note.
double crossing_frequency(View sound, double rate) {
  double first = 0;
  double last = 0;
  int cycles = -1;
  for (std::size_t n = 1; n < sound.size(); ++n) {
    if (sound[n - 1] >= 0 || sound[n] < 0) continue;
    last = static_cast<double>(n) - sound[n] / (sound[n] - sound[n - 1]);
    if (++cycles == 0) first = last;
  }
  return cycles * rate / (last - first);
}

TEST(Oscillator, EveryNoteIsInTuneAtEveryRate) {
  for (const double rate : {8000, 22050, 44100, 48000, 96000, 192000, 384000}) {
    Rig rig({}, rate);
    for (int note = 0; note < 128; ++note) {
      const double hertz = dsp::hertz_from_pitch(note);
      if (hertz > 0.45 * rate) break;
      rig.on(note);
      rig.run(0.01);
      const Samples sound = rig.run(std::max(2.1 / hertz, 4000 / rate));
      EXPECT_NEAR(cents(crossing_frequency(sound, rate), hertz), 0, 0.5) << note << " at " << rate;
      rig.synth.panic();
      rig.run(0.01);
    }
  }
}

TEST(Oscillator, ANoteAboveNyquistIsSilentRatherThanFolded) {
  Rig rig({}, 8000);
  rig.on(110);
  EXPECT_EQ(peak(rig.run(0.1)), 0);
}

TEST(Oscillator, AliasesStayUnder75Decibels) {
  for (const dsp::Isa isa : dsp::supported_isas()) {
    for (const char* wave : {"sine", "triangle", "saw", "square", "pulse"}) {
      for (const int note : {60, 84, 96}) {
        Rig rig({{"osc/1/wave", wave}});
        rig.use(isa);
        rig.on(note);
        rig.run(0.02);
        EXPECT_LT(worst_alias(rig.run(16384 / kRate), dsp::hertz_from_pitch(note)), -75)
            << wave << " " << note << " " << name_of(isa);
      }
    }
  }
}

TEST(Oscillator, HarmonicsFollowEachWavesSeries) {
  const auto pulse = [](double width) {
    return [width](int k) { return 4 / (pi * k) * std::abs(std::sin(pi * k * width)); };
  };
  const std::map<std::string, std::function<double(int)>> series = {
      {"sine", [](int k) { return k == 1 ? 1 : 0; }},
      {"triangle", [](int k) { return k % 2 * 8 / (pi * pi * k * k); }},
      {"saw", [](int k) { return 2 / (pi * k); }},
      {"square", pulse(0.5)},
      {"pulse", pulse(0.2)}};
  for (const auto& [wave, harmonic] : series) {
    Rig rig({{"osc/1/wave", wave}});
    rig.on(45);
    rig.run(0.02);
    const Samples sound = rig.run(0.2);
    EXPECT_LT(amplitude_at(sound, 0, kRate), 1e-4) << wave << " has DC";
    for (int k = 1; k <= 10; ++k) {
      EXPECT_NEAR(amplitude_at(sound, 110 * k, kRate) / kVoicePeak, harmonic(k), 1e-3) << wave << k;
    }
  }
}

TEST(Oscillator, NoiseIsWhiteOnEveryNote) {
  for (const int note : {0, 33, 69, 127}) {
    Rig rig({{"osc/1/wave", "noise"}});
    rig.on(note);
    rig.run(0.02);
    const Samples sound = rig.run(32768 / kRate);
    EXPECT_NEAR(rms(sound), kVoicePeak / std::sqrt(3), 0.003);
    const std::vector<double> bins = spectrum(sound);
    const Samples sizes(bins.begin(), bins.end());
    for (std::size_t band = 0; band < 8; ++band) {
      EXPECT_NEAR(decibels(rms(View(sizes).subspan(band * 2048, 2048)) / rms(sizes)), 0, 0.7);
    }
    EXPECT_LT(peak(sizes), 4.5 * rms(sizes)) << "a tone stands out on note " << note;
  }
}

TEST(Oscillator, EachHasItsOwnLevelOctaveAndDetune) {
  Rig rig({{"osc/2/wave", "sine"},
           {"osc/2/level", 0.5},
           {"osc/2/octave", -1},
           {"osc/3/wave", "sine"},
           {"osc/3/level", 0.25},
           {"osc/3/detune", 7},
           {"osc/4/wave", "sine"},
           {"osc/4/level", 0.75},
           {"osc/4/octave", 2},
           {"osc/4/detune", -0.5}});
  rig.on(60);
  rig.run(0.02);
  const Samples sound = rig.run(0.3);
  for (const auto& [note, level] : {std::pair{60.0, 1.0}, {48, 0.5}, {67, 0.25}, {83.5, 0.75}}) {
    EXPECT_NEAR(rig.level_of(sound, note) / kVoicePeak, level, 1e-3) << note;
  }
}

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

// The gain of the filter that `settings` describe, for a sine at `note`.
double filter_gain(Settings settings, double note, double rate = kRate) {
  constexpr double kLevel = 0.02;  // far below the ladder's saturation
  Rig rig(settings, rate);
  rig.set({{"osc/1/level", kLevel}});
  rig.on(note);
  rig.run(0.15);
  return decibels(rig.level_of(rig.run(0.1), note) / (kLevel * kVoicePeak));
}

double cookbook_gain(double hertz, double cutoff, double peak_decibels, double rate) {
  const double w = 2 * pi * cutoff / rate;
  const double c = std::cos(w);
  const std::complex<double> z = std::polar(1.0, -2 * pi * hertz / rate);
  const auto sum = [z](double k0, double k1, double k2) { return k0 + z * (k1 + z * k2); };
  const double low = std::sin(w) / std::numbers::sqrt2;  // alpha, for a Q of 0.707
  const double bell = std::sin(w) / 4;                   // and for a Q of 2
  const double a = std::pow(10, peak_decibels / 40);
  return decibels(std::abs(sum((1 - c) / 2, 1 - c, (1 - c) / 2) / sum(1 + low, -2 * c, 1 - low) *
                           sum(1 + bell * a, -2 * c, 1 - bell * a) /
                           sum(1 + bell / a, -2 * c, 1 - bell / a)));
}

TEST(Biquad, HasTheCookbooksResponse) {
  for (const double rate : {44100, 192000}) {
    for (const double cutoff : {110, 880, 14080}) {
      for (const double resonance : {0.0, 0.5, 1.0}) {
        for (const int note : {45, 72, 81, 100, 127}) {
          const double expected =
              cookbook_gain(dsp::hertz_from_pitch(note), cutoff, 20 * resonance, rate);
          EXPECT_NEAR(filter_gain({{"filter/type", "biquad"},
                                   {"filter/cutoff", cutoff},
                                   {"filter/resonance", resonance}},
                                  note, rate),
                      expected, 0.05)
              << note << " through " << cutoff << " Hz, resonance " << resonance << " at " << rate;
        }
      }
    }
  }
}

TEST(Ladder, HasFourPolesInsideItsFeedback) {
  for (const double resonance : {0.0, 0.4, 0.8}) {
    for (const int note : {45, 76, 81, 93, 105}) {
      const double warped =
          std::tan(pi * dsp::hertz_from_pitch(note) / kRate) / std::tan(pi * 880 / kRate);
      const double feedback = 4.2 * resonance;
      const auto response =
          (1 + feedback / 2) / (std::pow(std::complex(1.0, warped), 4) + feedback);
      EXPECT_NEAR(
          filter_gain(
              {{"filter/type", "ladder"}, {"filter/cutoff", 880}, {"filter/resonance", resonance}},
              note),
          decibels(std::abs(response)), 0.05);
    }
  }
}

TEST(Ladder, SingsInTuneAtTheTopAndNotBelow) {
  for (const int note : {48, 72, 96}) {
    for (const double resonance : {0.9, 1.0}) {
      Rig rig({{"osc/1/level", 0},
               {"filter/type", "ladder"},
               {"filter/keytrack", 1},
               {"filter/cutoff", dsp::hertz_from_pitch(60)},
               {"filter/resonance", resonance}});
      rig.on(note);
      const double level = peak(rig.run(0.02));
      if (resonance < 1) {
        EXPECT_EQ(level, 0);
        rig.set({{"filter/resonance", 1}});
        rig.run(0.5);
        EXPECT_GT(peak(rig.run(0.02)), kVoicePeak / 2) << "turned up under a held key";
        continue;
      }
      EXPECT_NEAR(level / peak(rig.run(1)), 1, 0.1) << "it speaks at once on " << note;
      EXPECT_NEAR(level, kVoicePeak, kVoicePeak / 4) << note;
      EXPECT_NEAR(rig.pitch(0.2), note, 0.02);
    }
  }
}

TEST(Filter, StaysStableWhileTheCutoffJumpsBetweenItsLimits) {
  for (const char* type : {"biquad", "ladder"}) {
    for (const double rate : {8000, 48000, 384000}) {
      Rig rig({{"osc/1/wave", "saw"},
               {"filter/type", type},
               {"filter/resonance", 1},
               {"filter/amount", 8},
               {"filter/attack", 0},
               {"filter/decay", 0},
               {"filter/sustain", 0}},
              rate);
      for (int jump = 0; jump < 200; ++jump) {
        rig.set({{"filter/cutoff", jump / 16 % 2 == 0 ? 20.0 : 20000}});
        rig.on(40);  // the envelope sweeps eight octaves up and down in 2 ms
        rig.run(0.0005 * (1 + jump % 7));
      }
      EXPECT_LT(peak(rig.left), 10 * kVoicePeak) << type << " at " << rate;
      EXPECT_GT(rms(rig.run(0.2)), 1e-3) << type << " at " << rate;
    }
  }
}

// The singing ladder's pitch shows where the cutoff is.
TEST(Filter, EnvelopeAndLfoMoveTheCutoffInOctaves) {
  Rig rig({{"osc/1/level", 0},
           {"filter/type", "ladder"},
           {"filter/resonance", 1},
           {"filter/cutoff", 880},
           {"filter/amount", 2},
           {"filter/attack", 0.01},
           {"filter/decay", 1},
           {"filter/sustain", 0.25},
           {"filter/release", 0.1},
           {"amp/release", 20}});
  rig.on(60);
  rig.run(0.5);
  EXPECT_NEAR(rig.pitch(0.02), 81 + 24 * (0.25 + 0.75 * 0.25), 0.05);
  rig.run(0.5);
  EXPECT_NEAR(rig.pitch(), 81 + 24 * 0.25, 0.02);
  rig.off(60);
  rig.run(0.1);
  EXPECT_NEAR(rig.pitch(), 81, 0.02);

  rig.synth.panic();
  rig.run(0.01);
  rig.set({{"filter/amount", 0}, {"lfo/rate", 0.5}, {"lfo/cutoff", 1}});
  rig.on(60);
  rig.run(0.49);
  EXPECT_NEAR(rig.pitch(0.02), 93, 0.05);
}

TEST(Filter, DriveAddsHarmonicsAtALikeLevel) {
  double harmonic_before = 1e-4;
  for (const double drive : {0.2, 0.5, 1.0}) {
    Rig rig({{"filter/drive", drive}});
    rig.on(45);
    rig.run(0.02);
    const Samples sound = rig.run(0.2);
    EXPECT_NEAR(decibels(rms(sound) / (kVoicePeak / std::numbers::sqrt2)), 0, 2) << drive;
    EXPECT_GT(amplitude_at(sound, 330, kRate), harmonic_before) << drive;
    harmonic_before = amplitude_at(sound, 330, kRate);
  }
}

TEST(Filter, DriveLeavesNoDcAndEndsWithoutAStep) {
  Rig driven({{"osc/1/wave", "pulse"}, {"filter/drive", 1}});
  Rig clean({{"osc/1/wave", "pulse"}});
  for (Rig* rig : {&driven, &clean}) {
    rig->on(45);
    rig->run(0.2);
    EXPECT_LT(amplitude_at(rig->run(0.2), 0, kRate), kVoicePeak / 1000);
    rig->set({{"filter/drive", 0}});
    rig->run(0.02);
  }
  Samples added = driven.run(0.3);
  std::ranges::transform(added, clean.run(0.3), added.begin(), std::minus());
  EXPECT_GT(peak(added), kVoicePeak / 20);
  EXPECT_LT(roughness(added), 1e-5);
  EXPECT_EQ(added.back(), 0);
}

struct Tone {
  void set(std::string_view name, float value) {
    generator.set(index_of(dsp::kGeneratorParameters, name), value);
  }
  View run(std::size_t frames) {
    const std::size_t start = left.size();
    left.resize(start + frames);
    right.resize(start + frames);
    for (std::size_t at = start; at < left.size(); at += period) {
      generator.add_to({&left[at], &right[at], std::min(period, left.size() - at)});
    }
    return View(left).subspan(start);
  }

  std::size_t period = 256;
  dsp::Generator generator{kRate};
  Samples left, right;
};

TEST(Generator, GivesEachWaveAtItsFrequencyAndAmplitude) {
  const std::array fundamentals = {1.0, 4 / pi, 8 / (pi * pi)};
  for (std::size_t wave = 0; wave < fundamentals.size(); ++wave) {
    for (const float hertz : {20.0f, 440.0f, 2093.0f}) {
      Tone tone;
      tone.set("wave", static_cast<float>(wave));
      tone.set("frequency", hertz);
      tone.set("amplitude", 0.5f);
      const View sound = tone.run(32768);
      EXPECT_NEAR(cents(crossing_frequency(sound, kRate), hertz), 0, 0.05);
      EXPECT_NEAR(decibels(amplitude_at(sound, hertz, kRate) / (0.5 * fundamentals[wave])), 0,
                  0.15);
      EXPECT_LT(worst_alias(sound, hertz), -75);
      EXPECT_EQ(tone.left, tone.right);
    }
  }
}

TEST(Generator, ChangesWithoutAClickAndTheSameInAnyPeriod) {
  const auto perform = [](std::size_t period) {
    Tone tone{period};
    EXPECT_EQ(peak(tone.run(100)), 0);
    for (const auto& [name, value] : {std::pair{"amplitude", 0.25f},
                                      {"frequency", 100},
                                      {"frequency", 300},
                                      {"amplitude", 0}}) {
      tone.set(name, value);
      tone.run(1501);
    }
    EXPECT_EQ(peak(tone.run(100)), 0);
    return tone.left;
  };
  EXPECT_LT(roughness(perform(256)), roughness_of_sine(69) + kClick / 4);
  EXPECT_LT(decibels(peak_difference(perform(256), perform(7))), -80);
}

}  // namespace
}  // namespace sackbut::test

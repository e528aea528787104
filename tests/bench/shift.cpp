// Times `pitch` and `harmony` at 48 kHz in periods of 64 frames, on usual sound and on the
// costliest. Each period counts with the least of its times in several runs, which leaves out
// interruptions.
#include <algorithm>
#include <chrono>
#include <cmath>
#include <cstdio>
#include <numeric>
#include <string_view>
#include <utility>
#include <vector>

#include "dsp/core/denormals.h"
#include "dsp/core/units.h"
#include "dsp/effects/effect.h"
#include "tests/support/measure.h"

namespace {

using namespace sackbut;

constexpr double kRate = 48000;
constexpr double kSeconds = 2;
constexpr std::size_t kPeriod = 64;
constexpr int kRounds = 40;

struct Job {
  const char* title;
  std::string_view effect;
  std::vector<std::pair<std::string_view, float>> settings;
  test::Samples left;
  test::Samples right;
};

// Saws that are plucked twice a second.
test::Samples plucked(std::initializer_list<int> notes) {
  test::Samples sound(static_cast<std::size_t>(kSeconds * kRate));
  for (std::size_t frame = 0; frame < sound.size(); ++frame) {
    const double time = std::fmod(static_cast<double>(frame) / kRate, 0.5);
    for (const int note : notes) {
      const double saw = std::fmod(time * dsp::hertz_from_pitch(note), 1) - 0.5;
      sound[frame] += static_cast<float>(0.2 * saw * std::exp(-4 * time));
    }
  }
  return sound;
}

// Runs the job once, and keeps each period's least time in microseconds.
void time_job(const Job& job, dsp::Isa isa, std::vector<double>& times) {
  const auto& type = *std::ranges::find(dsp::effect_types(), job.effect, &dsp::EffectType::name);
  const auto effect = type.make(kRate);
  effect->use_isa(isa);
  for (const auto& [name, value] : job.settings)
    effect->set(dsp::index_of(type.parameters, name), value);
  test::Samples left = job.left;
  test::Samples right = job.right;
  times.resize(left.size() / kPeriod, INFINITY);
  for (std::size_t period = 0; period < times.size(); ++period) {
    const auto start = std::chrono::steady_clock::now();
    effect->process({&left[period * kPeriod], &right[period * kPeriod], kPeriod}, {kRate});
    const std::chrono::duration<double, std::micro> took = std::chrono::steady_clock::now() - start;
    times[period] = std::min(times[period], took.count());
  }
}

}  // namespace

int main() {
  const dsp::FlushDenormals as_in_the_engine;
  const test::Samples chord = plucked({40, 47, 52, 56, 59, 64});
  const test::Samples low = plucked({48});
  const test::Samples high = test::sine(2000, 0.3, kSeconds, kRate);
  const std::vector<Job> jobs = {
      {"`pitch`, a mono chord", "pitch", {{"shift", -12}}, chord, chord},
      {"`pitch`, stereo chords", "pitch", {{"shift", -12}}, chord, plucked({43, 50, 55, 59, 62})},
      {"`pitch`, stereo noise",
       "pitch",
       {{"shift", -12}},
       test::white_noise(0.3, kSeconds, kRate, 1),
       test::white_noise(0.3, kSeconds, kRate, 2)},
      {"`harmony`, one voice", "harmony", {}, low, low},
      {"`harmony`, all on, two octaves above 2 kHz",
       "harmony",
       {{"steps", 24}, {"steps2", 23}, {"correct", 1}},
       high,
       high}};
  std::puts("| Work | Of a core | With the C kernels | Busiest callback |\n|---|--:|--:|--:|");
  for (const Job& job : jobs) {
    const auto percent = [](const std::vector<double>& times) {
      return std::accumulate(times.begin(), times.end(), 0.0) / (kSeconds * 1e4);
    };
    std::vector<double> best;
    std::vector<double> plain;
    for (int round = 0; round < kRounds; ++round) {
      time_job(job, dsp::best_isa(), best);
      time_job(job, dsp::Isa::c, plain);
    }
    std::printf("| %s | %.2f%% | %.2f%% | %.0f µs |\n", job.title, percent(best), percent(plain),
                std::ranges::max(best));
  }
}

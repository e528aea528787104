// What the tracker costs at 48 kHz, for each method and kernel, from the lowest notes to the
// highest.

#include <benchmark/benchmark.h>

#include <chrono>
#include <numeric>
#include <random>

#include "tests/dsp/tracker/listener.h"

namespace sackbut::test::tracker {
namespace {

constexpr std::size_t kPeriod = 128;
constexpr int kRuns = 9;

// Repeated notes over noise, since doubt means more periods to judge. Key 0 is the noise alone.
Samples material(int key) {
  const Samples note = joined({tone(key, 0.2, key == 0 ? 0 : 0.1), rest(0.05)});
  Samples sound = joined({note, note, note, note});
  std::mt19937 random(static_cast<unsigned>(key));
  std::normal_distribution<float> noise(0, 0.003f);
  for (float& sample : sound) sample += noise(random);
  return sound;
}

// Every run does the same work, so the shortest time of each period is the undisturbed one.
void cost(benchmark::State& state) {
  using Clock = std::chrono::steady_clock;
  const auto method = static_cast<std::size_t>(state.range(0));
  const auto isa = static_cast<dsp::Isa>(state.range(1));
  state.SetLabel(std::string(dsp::kTrackerMethodNames[method]) + ' ' + std::string(name_of(isa)));
  const Samples sound = material(static_cast<int>(state.range(2)));
  std::vector<double> seconds(sound.size() / kPeriod, 1);
  while (state.KeepRunning()) {
    Listener listener({{"method", static_cast<float>(method)}, {"bend", 1}, {"expression", 11}});
    listener.tracker().use_isa(isa);
    for (std::size_t index = 0; index < seconds.size(); ++index) {
      const auto start = Clock::now();
      listener.hear(View(sound).subspan(index * kPeriod, kPeriod));
      const std::chrono::duration<double> taken = Clock::now() - start;
      seconds[index] = std::min(seconds[index], taken.count());
    }
  }
  const double percent = 100 * kRate / kPeriod;
  const double total = std::accumulate(seconds.begin(), seconds.end(), 0.0);
  state.counters["core_percent"] = percent * total / static_cast<double>(seconds.size());
  state.counters["worst_period_percent"] = percent * std::ranges::max(seconds);
}

void add_cases(benchmark::internal::Benchmark* cases) {
  const std::vector<std::int64_t> keys = {0, 28, 46, 64, 82, 96, 107};
  cases->ArgNames({"method", "isa", "key"})->Iterations(kRuns)->Unit(benchmark::kMillisecond);
  for (const dsp::Isa isa : dsp::supported_isas())
    cases->ArgsProduct({{0}, {static_cast<std::int64_t>(isa)}, keys});
  cases->ArgsProduct({{1}, {0}, keys});
}

BENCHMARK(cost)->Apply(add_cases);

}  // namespace
}  // namespace sackbut::test::tracker

BENCHMARK_MAIN();

// What the looper costs in processor time and memory, at 48 kHz in periods of 128 frames:
// build/tests/bench-looper.

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <string>

#include "config/app/application.h"
#include "dsp/engine/engine.h"
#include "tests/support/measure.h"

namespace sackbut::test {
namespace {

constexpr double kBenchRate = 48000;
constexpr std::size_t kBenchPeriod = 128, kPeriodsPerPoll = 4;

double processor_seconds() {
  timespec now{};
  clock_gettime(CLOCK_THREAD_CPUTIME_ID, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

double timed(const auto& work) {
  const double began = processor_seconds();
  work();
  return processor_seconds() - began;
}

class LooperBench {
 public:
  LooperBench() : engine_(app_.start(kBenchRate)) {}

  std::string send(const std::string& address, const config::Arguments& arguments = {}) {
    const config::Outcome outcome = config::dispatch(app_.tree(), {address, arguments});
    if (!outcome.error.empty()) throw config::Error(address + ": " + outcome.error);
    return outcome.replies.empty() ? "" : config::to_text(outcome.replies[0].arguments);
  }

  void row(const char* name, double seconds) {
    Samples left(kBenchPeriod), right(kBenchPeriod);
    const dsp::Cycle cycle{kBenchPeriod, left.data(), right.data(), noise_.data(), noise_.data()};
    double audio = 0, control = 0, longest = 0;
    for (auto polls = std::lround(seconds * kBenchRate / (kBenchPeriod * kPeriodsPerPoll));
         polls > 0; --polls) {
      const double poll = timed([&] { app_.poll(); });
      control += poll;
      longest = std::max(longest, poll);
      audio += timed([&] {
        for (std::size_t period = 0; period < kPeriodsPerPoll; ++period) engine_.process(cycle);
      });
    }
    std::printf("| %s | %.3f%% | %.3f%% | %.1f ms | %s MB |\n", name, 100 * audio / seconds,
                100 * control / seconds, 1000 * longest, send("/looper/memory").c_str());
  }

 private:
  config::Application app_;
  dsp::Engine& engine_;
  Samples noise_ = white_noise(0.01, 0.1, kBenchRate);
};

void run_looper_bench() {
  LooperBench bench;
  std::puts("| The looper | Audio thread | Control thread | Its longest turn | Loops take |");
  std::puts("|---|---|---|---|---|");
  bench.row("Unused", 300);
  bench.send("/looper/sync", {"off"});
  bench.row("In use, with every loop empty", 300);
  bench.send("/looper/*/record", {1});
  bench.row("Four loops record for 5 minutes", 300);
  bench.send("/looper/*/record", {1});
  bench.row("Four play", 300);
  bench.send("/looper/1/record");
  bench.row("One of them overdubs for a minute", 60);
  bench.send("/looper/[234]/record", {1});
  bench.row("All four overdub for another", 60);
}

}  // namespace
}  // namespace sackbut::test

int main() try { sackbut::test::run_looper_bench(); } catch (const std::exception& error) {
  std::fprintf(stderr, "%s\n", error.what());
  return 1;
}

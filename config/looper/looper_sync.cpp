// How the loops keep time with one another and with the tempo.
#include <algorithm>
#include <cmath>

#include "config/control/engine_controller.h"
#include "config/looper/looper_section.h"
#include "dsp/core/outbox.h"
#include "midi/clock.h"

namespace sackbut::config {

dsp::LoopSync LooperSection::sync() const {
  return static_cast<dsp::LoopSync>(static_cast<int>(controller_.tree().value("/looper/sync")));
}

// The oldest that has a length, or the oldest of those that run.
const dsp::Loop* LooperSection::first_loop(const dsp::Loop* except, bool running) const {
  const dsp::Loop* first = nullptr;
  for (const dsp::Loop& loop : loops_) {
    if (&loop == except || !loop.audio() || (running && !loop.running())) continue;
    if (first == nullptr || loop.serial() < first->serial()) first = &loop;
  }
  return first;
}

double LooperSection::bar_frames() const {
  const Tree& tree = controller_.tree();
  return 60 * controller_.sample_rate() * tree.value("/song/beats") / tree.value("/tempo/bpm");
}

double LooperSection::first_bar() const {
  return now() < aligned_until_ ? static_cast<double>(aligned_to_)
                                : controller_.commands().readings().first_beat.load();
}

// Where nothing can be heard to keep time with, a loop starts at once.
dsp::LoopGrid LooperSection::grid_for(const dsp::Loop& loop) const {
  if (sync() == dsp::LoopSync::off || (!loop.audio() && sets_tempo(loop))) return {};
  const dsp::Loop* leader = first_loop(&loop, true);
  for (const dsp::Loop& other : loops_) {
    if (leader == nullptr && &other != &loop && other.open()) leader = &other;
  }
  if (sync() == dsp::LoopSync::bar) {
    Tree& tree = controller_.tree();
    const bool counted = leader != nullptr || tree.value("/tempo/source") != 0 ||
                         tree.value("/tempo/send_clock") != 0 ||
                         to_text(tree.find("/song/state")->current()) != "stopped";
    return {bar_frames(), counted ? std::optional(first_bar()) : std::nullopt};
  }
  const dsp::Loop* first = first_loop(loop.audio() ? nullptr : &loop, false);
  if (first == nullptr) return {};
  const dsp::Frames cycle = first->length() / first->audio()->cycles();
  return {static_cast<double>(cycle),
          leader != nullptr ? std::optional(static_cast<double>(leader->origin())) : std::nullopt,
          true};
}

bool LooperSection::sets_tempo(const dsp::Loop& loop) const {
  const Tree& tree = controller_.tree();
  return tree.value("/looper/set_tempo") != 0 && tree.value("/tempo/source") == 0 &&
         first_loop(&loop, false) == nullptr;
}

// The loop counts as 1, 2, 4 or more bars, whichever moves the tempo least.
void LooperSection::set_tempo_from(const dsp::Loop& loop) {
  Tree& tree = controller_.tree();
  const double bars = static_cast<double>(loop.length()) / bar_frames();
  double tempo = tree.value("/tempo/bpm") * std::exp2(std::round(std::log2(bars))) / bars;
  if (tempo > midi::kFastestTempo) tempo /= 2;
  if (tempo < midi::kSlowestTempo) tempo *= 2;
  tree.set("/tempo/bpm", tempo);
  align_beat(loop.origin());
}

void LooperSection::align_beat(dsp::Frames frame) {
  Tree& tree = controller_.tree();
  if (to_text(tree.find("/song/state")->current()) != "stopped") return;
  // A beat is never negative.
  const auto ahead = static_cast<double>(std::max<dsp::Frames>(frame - now(), 0));
  aligned_to_ = frame - std::llround(std::ceil(ahead / bar_frames()) * bar_frames());
  aligned_until_ = now() + dsp::whole_frames(0.1, controller_.sample_rate());
  controller_.commands().post(dsp::AlignBeat{aligned_to_});
}

// A bar is seldom a whole number of frames, and another machine's clock is never quite ours. So
// once in a pass, a loop that has crept away from the bar line is put back.
void LooperSection::keep_to_bar(std::size_t index) {
  constexpr double kLeastSeconds = 0.0001, kClockJitterSeconds = 0.002, kMostSeconds = 0.04;
  dsp::Loop& loop = loops_.at(index);
  dsp::Frames& checked_at = notes_.at(index).checked_at;
  if (!loop.running() || loop.taking() || now() - checked_at < loop.length()) return;
  checked_at = now();
  if (sync() != dsp::LoopSync::bar) return;
  const double rate = controller_.sample_rate();
  const auto length = static_cast<double>(loop.length());
  if (std::abs(std::remainder(length, bar_frames())) > length / 500) return;  // another tempo's
  const dsp::Frames top = now() - dsp::wrapped(now() - loop.origin(), loop.length());
  const double early = std::remainder(first_bar() - static_cast<double>(top), bar_frames());
  const bool follows = controller_.tree().value("/tempo/source") != 0;
  if (std::abs(early) > (follows ? kClockJitterSeconds : kLeastSeconds) * rate &&
      std::abs(early) < kMostSeconds * rate)
    loop.shift(std::llround(early));
}

}  // namespace sackbut::config

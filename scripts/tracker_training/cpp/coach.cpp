// Plays the network's answers to the tracker's own NoteFinder, and works out at each frame what
// sending a note would have cost, compared with waiting. A false note costs 1.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "dsp/tracker/model/memory.h"
#include "dsp/tracker/model/prediction.h"
#include "dsp/tracker/notes/note_finder.h"

using namespace sackbut::dsp::tracking;

namespace {

// The note that may be sent at one frame.
struct Due {
  float number;  // in the take
  float pitch;   // 0 for none
  float age;     // in seconds; below 0 just before it begins
};

constexpr float kLatest = 0.2f;  // seconds; a later note counts as missed

// How dear delay is.
struct Haste {
  float always;
  float at_first;  // on top, from just before the note is noticed
};

// The first milliseconds matter most. A note that is late anyway had better be right.
float cost_of_delay(float age) {
  const float seconds = std::max(age, 0.0f);
  return 0.35f * (1 - std::exp(-seconds / 0.045f)) + seconds;
}

float cost_of_first_delay(float age) { return 1 - std::exp(-std::max(age + 0.012f, 0.0f) / 0.02f); }

bool is_right(int note, const Due& due) {
  return std::abs(static_cast<float>(note) - due.pitch) < 0.58f;
}

bool is_open(const Due& due) { return due.pitch > 0 && due.age <= kLatest; }

// A frame lasts for kStreams hops. Returns whether a note began.
bool play_frame(NoteFinder& finder, const Estimate& estimate, float caution) {
  constexpr float kNever = 1e9f;
  bool began = false;
  for (std::size_t hop = 0; hop < kStreams; ++hop)
    began |= finder.step(estimate, hop == 0 ? caution : kNever) == NoteFinder::Change::began;
  return began;
}

// What the note that is due at the first frame comes to, if `send` is forced there.
float cost_of(bool send, Haste haste, NoteFinder finder, std::span<const Estimate> estimates,
              std::span<const Due> dues) {
  float cost = 0;
  for (std::size_t at = 0;
       at < dues.size() && dues[at].number == dues[0].number && is_open(dues[at]); ++at) {
    constexpr float kForced = 1e6f;
    if (!play_frame(finder, estimates[at], at > 0 ? 0 : send ? -kForced : kForced)) continue;
    if (is_right(estimates[at].note, dues[at])) {
      return cost + haste.always * cost_of_delay(dues[at].age) +
             haste.at_first * cost_of_first_delay(dues[at].age);
    }
    cost += 1;
  }
  return cost + haste.always * cost_of_delay(kLatest) + 0.7f + haste.at_first;
}

float regret_of_sending(const NoteFinder& finder, bool found, Haste haste,
                        std::span<const Estimate> estimates, std::span<const Due> dues) {
  const bool right = is_right(estimates[0].note, dues[0]);
  if (!found && is_open(dues[0])) {
    const float regret = cost_of(true, haste, finder, estimates, dues) -
                         cost_of(false, haste, finder, estimates, dues);
    // A wrong note is no better for being sent at the next frame anyway.
    return right ? regret : std::max(regret, 0.4f);
  }
  // However late, the right note is better than a wrong one or none.
  const bool amiss = std::abs(static_cast<float>(finder.note().value_or(0)) - dues[0].pitch) > 0.9f;
  return right && amiss ? -0.05f : 1;
}

}  // namespace

// `answers` has a row of `stride` numbers for each frame, which begins with a Prediction. The
// frames are `takes` of one length. `hastes` and `first_haste` make up the Haste, and `boldness` is
// added to the commit scores. `tally` gets, for each frame, the age of a note that was rightly
// sent, 1 for a false one, and is left otherwise.
extern "C" void coach(const float* answers, int stride, const float* pitches, const Due* dues,
                      const float* hastes, int frames, int takes, float first_haste, float boldness,
                      std::int64_t* situations, float* regrets, float* tally) {
  std::vector<Estimate> estimates(static_cast<std::size_t>(frames));
  for (std::size_t at = 0; at < estimates.size(); ++at, answers += stride) {
    if (pitches[at] == 0) continue;
    Prediction prediction = *reinterpret_cast<const Prediction*>(answers);
    for (float& score : prediction.commit_scores) score += boldness;
    estimates[at] = estimate_from(prediction, pitches[at]);
  }
  const auto length = static_cast<std::size_t>(frames / takes);
  NoteFinder finder;
  float last_found = -1;
  for (std::size_t at = 0; at < estimates.size(); ++at) {
    const std::size_t left = length - at % length;
    if (left == length) {
      finder.forget();
      last_found = -1;
    }
    const Due& due = dues[at];
    const bool found = last_found == due.number;
    const auto situation = finder.situation(estimates[at]);
    situations[at] = static_cast<std::int64_t>(situation.value_or(0));
    regrets[at] = situation ? regret_of_sending(finder, found, {hastes[at], first_haste},
                                                {&estimates[at], left}, {&due, left})
                            : 0;
    if (!play_frame(finder, estimates[at], 0)) continue;
    const bool right = !found && is_open(due) && is_right(estimates[at].note, due);
    if (right) last_found = due.number;
    tally[at] = right ? due.age : 1;
  }
}

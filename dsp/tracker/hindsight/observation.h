#pragma once

#include <algorithm>
#include <cstddef>
#include <span>
#include <vector>

#include "dsp/tracker/analysis/analysis.h"

namespace sackbut::dsp::tracking {

// What the live tracker knew at one hop. Pitches are against the reference.
struct Observation {
  float pitch = 0;  // 0 for none, and under the gate
  float presence = 0;
  float clarity = 0;
  float certainty = 0;
  float novelty = 0;
  float attack = 0;
  float age = 0;
  float level = -120;  // in decibels, over whole periods
  float peak = 0;      // the hop's largest sample
};

using Observations = std::span<const Observation>;

// By about this much the pitch is heard after the sound has it.
constexpr int kPitchDelay = hops_in(0.016f);

// A stretch of one pitch. Times are in hops.
struct Segment {
  int begin = 0;
  int end = 0;
  float pitch = 0;
  float onset = 0;  // from 0 to about 1: how plainly something new began
  float rise = 0;   // from 0 to 1: how much louder it got
  bool attacked = false;
};

// As much of the stretch as there is.
inline Observations during(Observations all, int begin, int end) {
  const int size = static_cast<int>(all.size());
  begin = std::clamp(begin, 0, size);
  return all.subspan(static_cast<std::size_t>(begin),
                     static_cast<std::size_t>(std::clamp(end, begin, size) - begin));
}

// What tells of the sound at `hop`, which has to be one of them.
inline const Observation& sounding_at(Observations all, int hop) {
  return during(all, hop, hop + kPitchDelay + 1).back();
}

// The value that `share` of them are below. It reorders them.
inline float quantile(std::vector<float>& values, float share, float if_none) {
  if (values.empty()) return if_none;
  const auto at =
      values.begin() + static_cast<std::ptrdiff_t>(share * static_cast<float>(values.size() - 1));
  std::ranges::nth_element(values, at);
  return *at;
}

inline float highest(Observations stretch, float Observation::*what, float if_none) {
  return stretch.empty() ? if_none : std::ranges::max(stretch, {}, what).*what;
}

}  // namespace sackbut::dsp::tracking

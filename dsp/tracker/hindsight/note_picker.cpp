#include "dsp/tracker/hindsight/note_picker.h"

#include <cmath>

#include "dsp/tracker/hindsight/onsets.h"
#include "dsp/tracker/hindsight/segmenter.h"
#include "dsp/tracker/notes/note_stage.h"
#include "dsp/tracker/notes/tuning_follower.h"

namespace sackbut::dsp::tracking {
namespace {

// The log odds that a segment is a note of the player's are a sum of these.
constexpr float kOddsAtFirst = -5.4f;
constexpr float kOddsPerDoubling = 0.55f;  // of its length
constexpr float kOddsPerNine = 0.6f;       // of its clarity
constexpr float kOddsIfCertain = 2.9f;
constexpr float kOddsIfNew = 3.6f;
constexpr float kOddsPerRise = 0.067f;  // each decibel, as are the next two
constexpr float kOddsUnderPlayer = -0.17f;
constexpr float kOddsOverSpill = 0.32f;
constexpr float kMostUnderPlayer = 14;  // decibels
constexpr float kMostOverSpill = 10;
constexpr float kSpillOverFloor = 8;
constexpr float kSpillOverResidue = 4;
constexpr float kCloseSeconds = 0.8f;

constexpr float kLeastVotesToRepeat = 0.1f;
constexpr float kLeastRiseToRepeat = 0.5f;
constexpr float kLongestInterruption = 0.25f;  // seconds

constexpr float kLongestAttack = 0.14f;     // seconds
constexpr float kVotesAfterAttack = 0.75f;  // as a share of the attack's own
constexpr float kHeldWithin = 0.15f;        // semitones
constexpr float kLargestDrift = 0.6f;       // semitones
constexpr float kVotesInDrift = 0.03f;

constexpr int kSurroundingHops = hops_in(3);
constexpr std::size_t kSurveyStride = 6;  // hops
constexpr int kNotesForTuning = 10;       // on each side

float quantile_of(Observations stretch, float Observation::*what, float share,
                  std::size_t stride = 1) {
  std::vector<float> values;
  for (std::size_t index = 0; index < stretch.size(); index += stride)
    values.push_back(stretch[index].*what);
  return quantile(values, share, 0);
}

// In decibels.
struct Surroundings {
  float player;
  float spill;
};

// The usual level of what is not periodic, where the whole is louder than `least`.
float residue_of(Observations stretch, float least) {
  std::vector<float> residues;
  for (std::size_t index = 0; index < stretch.size(); index += kSurveyStride) {
    const Observation& now = stretch[index];
    if (now.level > least) residues.push_back(residue_level(now.level, now.clarity));
  }
  return quantile(residues, 0.5f, least);
}

// The band is what is not periodic while the player plays. Unlike the player's own echo, it stays
// as loud in a rest and under a soft passage.
Surroundings surroundings_of(Observations heard, int hop) {
  const Observations near = during(heard, hop - kSurroundingHops, hop + kSurroundingHops);
  const Observations close = during(heard, hop, hop + hops_in(kCloseSeconds));
  const float player = quantile_of(near, &Observation::level, 0.8f, kSurveyStride);
  const float floor = quantile_of(near, &Observation::level, 0.05f, kSurveyStride);
  return {player, std::min({residue_of(near, player - 6), floor + kSpillOverFloor,
                            residue_of(close, floor) + kSpillOverResidue})};
}

float odds_of_note(Observations heard, const Segment& segment) {
  const Observations own = during(heard, segment.begin + kPitchDelay, segment.end + kPitchDelay);
  const Surroundings around = surroundings_of(heard, segment.begin);
  const float seconds = static_cast<float>(segment.end - segment.begin) * kHopSeconds;
  const float level = quantile_of(own, &Observation::level, 0.9f);
  const float before =
      quantile_of(during(heard, segment.begin - hops_in(0.03f), segment.begin + hops_in(0.02f)),
                  &Observation::level, 0);
  return kOddsAtFirst + kOddsPerDoubling * std::log2(std::min(seconds, 0.6f) / 0.15f) -
         kOddsPerNine * std::log10(1.002f - quantile_of(own, &Observation::clarity, 0.75f)) +
         kOddsIfCertain * quantile_of(own, &Observation::certainty, 0.5f) +
         kOddsIfNew * std::min(segment.onset, 1.0f) +
         kOddsPerRise * std::clamp(level - before, 0.0f, 20.0f) +
         kOddsUnderPlayer * std::clamp(around.player - level, 0.0f, kMostUnderPlayer) +
         kOddsOverSpill * std::min(level - around.spill, kMostOverSpill);
}

// The middle of what it holds once its attack is over.
float settled_pitch(Observations heard, const Segment& segment) {
  const int attack = std::min((segment.end - segment.begin) / 4, hops_in(0.1f));
  std::vector<float> pitches;
  for (const Observation& now : during(heard, segment.begin + kPitchDelay + attack, segment.end)) {
    if (now.presence > 0.3f && std::abs(now.pitch - segment.pitch) < 1.5f)
      pitches.push_back(now.pitch);
  }
  return quantile(pitches, 0.5f, segment.pitch);
}

// The nearest notes count most, and so are taken in last.
float tuning_around(std::span<const Segment> segments, int index) {
  TuningBelief belief;
  for (int apart = kNotesForTuning; apart > 0; --apart) {
    for (const int other : {index - apart, index + apart}) {
      if (other >= 0 && other < std::ssize(segments))
        belief.observe(segments[static_cast<std::size_t>(other)].pitch);
    }
  }
  return belief.tuning();
}

// Whether `first` is a scoop or a cracked attack. A grace note holds its pitch, and after it a new
// note is heard to begin.
bool is_attack_of(Observations heard, const Segment& first, const Segment& second) {
  const int length = first.end - first.begin;
  if (length >= std::min(hops_in(kLongestAttack), second.end - second.begin)) return false;
  const Observations own = during(heard, first.begin + kPitchDelay, first.end + kPitchDelay);
  const auto held = std::ranges::count_if(
      own, [&](const Observation& now) { return std::abs(now.pitch - first.pitch) < kHeldWithin; });
  return 3 * held < 2 * length && !second.attacked &&
         second.onset < kVotesAfterAttack * first.onset;
}

bool drifts_into(const Segment& first, const Segment& second) {
  return std::abs(second.pitch - first.pitch) < kLargestDrift && second.onset < kVotesInDrift;
}

// Joins the segments that are parts of one note.
std::vector<Segment> whole_notes(Observations heard) {
  std::vector<Segment> notes;
  for (const Segment& segment : find_segments(heard)) {
    const bool touches = !notes.empty() && segment.begin - notes.back().end < kPitchDelay;
    if (touches && is_attack_of(heard, notes.back(), segment)) {
      notes.back().pitch = segment.pitch;
      notes.back().end = segment.end;
    } else if (touches && drifts_into(notes.back(), segment)) {
      notes.back().end = segment.end;
    } else {
      notes.push_back(segment);
    }
  }
  return notes;
}

std::vector<Segment> segments_played(Observations heard, const TrackerSettings& settings) {
  std::vector<Segment> played;
  for (Segment segment : whole_notes(heard)) {
    const float level = highest(during(heard, segment.begin, segment.end), &Observation::level, 0);
    const bool held = segment.end - segment.begin >= hops_in(settings["hold"]);
    if (level < settings["gate"] || !held || odds_of_note(heard, segment) < 0) continue;
    segment.pitch = settled_pitch(heard, segment);
    played.push_back(segment);
  }
  return played;
}

// Whether it only takes up a note again that something else drowned for a moment.
bool resumes(const PickedNote& note, const PickedNote& before) {
  return note.note == before.note && note.segment.onset < kLeastVotesToRepeat &&
         note.segment.rise < kLeastRiseToRepeat &&
         note.segment.begin - before.segment.end < hops_in(kLongestInterruption);
}

// Hum may come to sound like a note, but it never begins.
bool never_begins(const Segment& segment, int last_end) {
  return segment.onset < 0.02f && segment.rise < 0.1f &&
         segment.begin - last_end > hops_in(kLongestInterruption);
}

// A quick glissando passes through pitches that are no notes, but it leaves no rest.
bool is_slurred(Observations heard, const Segment& before, const Segment& segment) {
  const Observations between = during(heard, before.end + kPitchDelay, segment.begin + kPitchDelay);
  const auto leaps = [](const Observation& first, const Observation& second) {
    return second.presence < 0.3f || std::abs(second.pitch - first.pitch) > kLargestGlide;
  };
  return !segment.attacked && std::ranges::adjacent_find(between, leaps) == between.end();
}

}  // namespace

std::vector<PickedNote> pick_notes(Observations heard, const TrackerSettings& settings) {
  const std::vector<Segment> segments = segments_played(heard, settings);
  std::vector<PickedNote> notes;
  for (int index = 0; const Segment& segment : segments) {
    const float tuning = settings.on("follow_tuning") ? tuning_around(segments, index++) : 0;
    PickedNote note{segment, static_cast<int>(std::lround(segment.pitch - tuning)), tuning};
    if (!is_in_range(note.note, settings)) continue;
    if (!notes.empty() && resumes(note, notes.back())) {
      notes.back().segment.end = segment.end;
      continue;
    }
    if (never_begins(segment, notes.empty() ? 0 : notes.back().segment.end)) continue;
    // What comes before the file counts as a gap.
    const int earliest = notes.empty() ? -1 : notes.back().segment.begin + hops_in(0.03f);
    note.segment.begin = std::max({refine_onset(heard, segment, earliest), earliest, 0});
    if (!notes.empty()) {
      Segment& before = notes.back().segment;
      if (before.end > note.segment.begin || is_slurred(heard, before, note.segment))
        before.end = note.segment.begin;
      if (note.segment.attacked) before.end = refine_end(heard, before);
    }
    note.segment.end = extend_end(heard, segment);
    notes.push_back(note);
  }
  return notes;
}

}  // namespace sackbut::dsp::tracking

#include "dsp/tracker/hindsight/segmenter.h"

#include <array>
#include <cmath>
#include <functional>
#include <utility>

#include "dsp/tracker/hindsight/onsets.h"

namespace sackbut::dsp::tracking {
namespace {

constexpr int kStepHops = 4;
constexpr int kShortestNote = 6;  // steps
constexpr int kSettledAge = 24;   // steps
constexpr std::size_t kMostPaths = 20;

// Scores count in steps of a pitch that fits perfectly.
constexpr float kNoteCost = 9;
constexpr float kLegatoCost = 1;
constexpr float kRepeatCost = 1;
constexpr float kNeighbourCost = 2;
constexpr float kVotesReward = 27;
constexpr float kRiseReward = 4;
constexpr float kAbsenceCost = 0.4f;
constexpr float kMisfitCost = 1.5f;
constexpr float kHarmonicCost = 1.2f;

// In semitones. A pitch that is this far off its note earns nothing.
constexpr float kTolerance = 0.6f;
constexpr float kTolerancePerWander = 2.2f;

// How much of a misfit is forgiven at an attack, and for how many steps.
constexpr float kForgiven = 0.7f;
constexpr float kForgivenSteps = 10;

// One way to explain everything up to the present step.
struct Path {
  float score = 0;
  int earlier = -1;  // the note before, among those that have ended
  int begin = 0;     // in steps
  float pitch = 0;
  float attack = 0;
};

struct EndedNote {
  Path path;
  int end;
};

class Segmenter {
 public:
  explicit Segmenter(Observations heard) {
    const std::vector<OnsetEvidence> evidence = weigh_onsets(heard);
    for (int hop = 0; hop < std::ssize(heard); hop += kStepHops) {
      const Observations part = during(heard, hop + kPitchDelay, hop + kPitchDelay + kStepHops);
      steps_.push_back(part.empty() ? heard.back()
                                    : std::ranges::max(part, {}, &Observation::presence));
      onsets_.push_back(evidence[static_cast<std::size_t>(hop)]);
    }
  }

  std::vector<Segment> run() {
    const int count = static_cast<int>(steps_.size());
    for (int step = 0; step < count; ++step) {
      if (step % kSettledAge == 0) adapt_tolerance(step);
      branch(step);
      for (Path& path : paths_) path.score += fit(path, step);
      prune(step);
    }
    end_notes(count);
    std::vector<Segment> segments;
    for (int at = rest_.earlier; at >= 0;) {
      const auto& [path, end] = ended_[static_cast<std::size_t>(at)];
      segments.push_back({path.begin * kStepHops, end * kStepHops, path.pitch,
                          onset_at(path.begin).votes, onset_at(path.begin).rise,
                          attack_at(path.begin) > 0.5f});
      at = path.earlier;
    }
    std::ranges::reverse(segments);
    return segments;
  }

 private:
  const OnsetEvidence& onset_at(int step) const { return onsets_[static_cast<std::size_t>(step)]; }

  float attack_at(int step) const {
    return std::min(2 * onset_at(step).attack + onset_at(step).rise, 1.0f);
  }

  // A singer's pitch wanders within a note, and a guitar's does not.
  void adapt_tolerance(int step) {
    constexpr int kReach = 120;
    constexpr std::size_t kApart = 5;
    const Observations near = during(steps_, step - kReach, step + kReach);
    scratch_.clear();
    for (std::size_t index = kApart; index < near.size(); ++index) {
      const float move = std::abs(near[index].pitch - near[index - kApart].pitch);
      if (near[index].presence > 0.8f && move < 2) scratch_.push_back(move);
    }
    tolerance_ = kTolerance + kTolerancePerWander * std::min(quantile(scratch_, 0.5f, 0), 0.3f);
  }

  // Lets every note end here, and starts one for each pitch that the near future may settle on.
  void branch(int step) {
    const Path rest = rest_;
    const std::size_t sounding = paths_.size();
    const OnsetEvidence& onset = onset_at(step);
    const float reward = kVotesReward * onset.votes + kRiseReward * onset.rise - kNoteCost;
    const float attack = attack_at(step);
    end_notes(step);
    float last_pitch = 0;
    for (const auto& [from, to] : {std::pair{1, 7}, {5, 18}, {12, 44}}) {
      const float pitch = usual_pitch(step + from, step + to);
      if (pitch == 0 || std::abs(pitch - last_pitch) < 0.12f) continue;
      last_pitch = pitch;
      Path path{rest.score, rest.earlier, step, pitch, 1};
      const Path* before = nullptr;
      for (const Path& other : std::span(paths_).first(sounding)) {
        const float score = other.score - cost_of_move(std::abs(other.pitch - pitch));
        if (step - other.begin < kShortestNote || score <= path.score) continue;
        path.score = score;
        before = &other;
      }
      if (before != nullptr) path = {path.score, record(*before, step), step, pitch, attack};
      path.score += reward;
      paths_.push_back(path);
    }
  }

  static float cost_of_move(float semitones) {
    if (semitones < 0.6f) return kLegatoCost + kRepeatCost;
    return kLegatoCost + (semitones < 1.5f ? kNeighbourCost : 0);
  }

  void end_notes(int step) {
    for (const Path& path : paths_) {
      if (step - path.begin >= kShortestNote && path.score > rest_.score)
        rest_ = {path.score, record(path, step)};
    }
  }

  int record(const Path& path, int end) {
    ended_.push_back({path, end});
    return static_cast<int>(ended_.size()) - 1;
  }

  float usual_pitch(int from, int to) {
    scratch_.clear();
    for (const Observation& now : during(steps_, from, to)) {
      if (now.presence > 0.3f) scratch_.push_back(now.pitch);
    }
    return quantile(scratch_, 0.5f, 0);
  }

  float fit(const Path& path, int step) const {
    const Observation& now = steps_[static_cast<std::size_t>(step)];
    const float off = std::abs(now.pitch - path.pitch);
    // A note may speak in another register first, and two that overlap sound like a lower one.
    const bool harmonic = std::ranges::any_of(std::array{12.0f, 19.0f, 24.0f}, [off](float apart) {
      return std::abs(off - apart) < 0.7f;
    });
    const float misfit =
        harmonic ? kHarmonicCost : std::min(off * off / (tolerance_ * tolerance_), kMisfitCost);
    const float youth = std::max(1 - static_cast<float>(step - path.begin) / kForgivenSteps, 0.0f);
    const float cost = now.presence * misfit + (1 - now.presence) * kAbsenceCost;
    return now.presence - cost * (1 - kForgiven * path.attack * youth);
  }

  // Of the paths that are on the same settled note, only the best has a future.
  void prune(int step) {
    std::ranges::sort(paths_, std::greater(), &Path::score);
    kept_.clear();
    std::size_t grown = 0;
    for (const Path& path : paths_) {
      const auto outdoes = [&](const Path& better) {
        return std::abs(better.pitch - path.pitch) < 0.08f &&
               std::min(step - better.begin, kSettledAge) / 4 ==
                   std::min(step - path.begin, kSettledAge) / 4;
      };
      if (path.score < std::max(rest_.score, paths_.front().score) - 3 * kNoteCost) break;
      if (std::ranges::any_of(kept_, outdoes)) continue;
      if (step - path.begin < kShortestNote || ++grown <= kMostPaths) kept_.push_back(path);
    }
    paths_.swap(kept_);
  }

  std::vector<Observation> steps_;
  std::vector<OnsetEvidence> onsets_;
  std::vector<Path> paths_, kept_;
  Path rest_;  // the best that ends in a rest
  std::vector<EndedNote> ended_;
  std::vector<float> scratch_;
  float tolerance_ = 1;
};

}  // namespace

std::vector<Segment> find_segments(Observations heard) { return Segmenter(heard).run(); }

}  // namespace sackbut::dsp::tracking

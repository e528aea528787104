#include "dsp/tracker/model/chooser.h"

#include <iterator>

#include "dsp/tracker/model/layer.h"

namespace sackbut::dsp::tracking {
namespace {

alignas(64) constexpr float kChooserWeights[] = {
#include "dsp/tracker/model/chooser_weights.inc"
};

// The log odds that this is the period being played.
float merit_of(const PeriodFeatures& period_features, Isa isa) noexcept {
  using First = Layer<kPeriodFeatureCount, 96, 0>;
  using Second = Layer<First::kOutputs, 32, First::kEnd>;
  using Last = Layer<Second::kOutputs, kPitchColumns, Second::kEnd>;
  static_assert(Last::kEnd == std::size(kChooserWeights), "run scripts/train-tracker");
  std::array<float, First::kOutputs> first;
  std::array<float, Second::kOutputs> second;
  std::array<float, Last::kOutputs> last;
  First::rectify(kChooserWeights, period_features, first, isa);
  Second::rectify(kChooserWeights, first, second, isa);
  Last::sum(kChooserWeights, second, last, isa);
  return last[0];
}

}  // namespace

Choice choose(const PeriodFinder& periods, float reference, Isa isa) noexcept {
  Choice choice;
  for (const float lag : periods.candidates()) {
    const PeriodFeatures period_features = features_at(periods, lag, reference);
    const Choice::Period period = {lag,
                                   std::max(merit_of(period_features, isa), Choice::kLeastMerit)};
    if (choice.best.lag == 0 || period.merit > choice.best.merit) {
      choice = {period, choice.best, period_features};
    } else if (period.merit > choice.rival.merit) {
      choice.rival = period;
    }
  }
  return choice;
}

}  // namespace sackbut::dsp::tracking

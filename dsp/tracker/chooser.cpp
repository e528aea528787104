#include "dsp/tracker/chooser.h"

#include <iterator>

#include "dsp/tracker/layer.h"

namespace sackbut::dsp::tracking {
namespace {

alignas(64) constexpr float kChooserWeights[] = {
#include "dsp/tracker/chooser_weights.inc"
};

// The log odds that this is the period being played.
float merit_of(const Glance& glance, Isa isa) noexcept {
  using First = Layer<kGlanceSize, 64, 0>;
  using Second = Layer<First::kOutputs, 32, First::kEnd>;
  using Last = Layer<Second::kOutputs, kPitchColumns, Second::kEnd>;
  static_assert(Last::kEnd == std::size(kChooserWeights), "run scripts/train-tracker");
  std::array<float, First::kOutputs> first;
  std::array<float, Second::kOutputs> second;
  std::array<float, Last::kOutputs> last;
  First::rectify(kChooserWeights, glance, first, isa);
  Second::rectify(kChooserWeights, first, second, isa);
  Last::sum(kChooserWeights, second, last, isa);
  return last[0];
}

}  // namespace

Choice choose(const Ear& ear, float reference, Isa isa) noexcept {
  Choice choice;
  for (const float lag : ear.candidates()) {
    const Glance glance = glance_at(ear, lag, reference);
    const Choice::Period period = {lag, std::max(merit_of(glance, isa), Choice::kLeastMerit)};
    if (choice.best.lag == 0 || period.merit > choice.best.merit) {
      choice = {period, choice.best, glance};
    } else if (period.merit > choice.rival.merit) {
      choice.rival = period;
    }
  }
  return choice;
}

}  // namespace sackbut::dsp::tracking

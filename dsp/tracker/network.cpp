#include "dsp/tracker/network.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <iterator>

#include "dsp/kernels/pitch.h"

namespace sackbut::dsp::tracking {
namespace {

constexpr float kWeightStep = 1.0f / 512;
constexpr std::int16_t kWeights[] = {
#include "dsp/tracker/weights.inc"
};

template <std::size_t Inputs, std::size_t Outputs, std::size_t First>
class Layer {
 public:
  static constexpr std::size_t kOutputs = Outputs;
  static constexpr std::size_t kEnd = First + (Inputs + 1) * Outputs;

  consteval Layer() {
    for (std::size_t index = 0; index < kEnd - First; ++index)
      rows_[index / Outputs * kWidth + index % Outputs] = kWeightStep * kWeights[First + index];
  }

  // Each output is at least `floor`.
  std::array<float, Outputs> apply(const std::array<float, Inputs>& inputs, float floor,
                                   Isa isa) const noexcept {
    std::array<float, kWidth> sums;
    pitch_correlate[isa](sums.data(), inputs.data(), rows_, kWidth, Inputs, kWidth);
    std::array<float, Outputs> outputs;
    for (std::size_t index = 0; index < Outputs; ++index)
      outputs[index] = std::max(sums[index] + rows_[Inputs * kWidth + index], floor);
    return outputs;
  }

 private:
  static constexpr std::size_t kWidth =
      (Outputs + kPitchColumns - 1) / kPitchColumns * kPitchColumns;

  alignas(64) float rows_[(Inputs + 1) * kWidth]{};
};

constexpr Layer<kEvidenceSize, 128, 0> kFirstLayer;
constexpr Layer<kFirstLayer.kOutputs, 64, kFirstLayer.kEnd> kSecondLayer;
constexpr Layer<kSecondLayer.kOutputs, sizeof(Verdict) / sizeof(float), kSecondLayer.kEnd>
    kLastLayer;
static_assert(kLastLayer.kEnd == std::size(kWeights), "run scripts/train-tracker");

}  // namespace

Verdict judge(const Evidence& evidence, Isa isa) noexcept {
  constexpr float kLowestLogOdds = -20;
  const auto hidden = kSecondLayer.apply(kFirstLayer.apply(evidence, 0, isa), 0, isa);
  auto chances = kLastLayer.apply(hidden, kLowestLogOdds, isa);
  for (float& chance : chances) chance = 1 / (1 + std::exp(-chance));
  return std::bit_cast<Verdict>(chances);
}

}  // namespace sackbut::dsp::tracking

#include "dsp/tracker/model/network.h"

#include <algorithm>
#include <cstring>
#include <iterator>
#include <span>

#include "dsp/tracker/model/layer.h"

namespace sackbut::dsp::tracking {
namespace {

alignas(64) constexpr float kNetworkWeights[] = {
#include "dsp/tracker/model/network_weights.inc"
};

// A layer whose outputs feed a memory, and go on beside it.
template <std::size_t Inputs, std::size_t Width, std::size_t First>
struct Block {
  using Units = Layer<Inputs, Width, First>;
  using Gates = Layer<Width, 2 * kMemorySize, Units::kEnd>;  // the gates, then the values
  static constexpr std::size_t kOutputs = Width + kMemorySize;
  static constexpr std::size_t kEnd = Gates::kEnd;

  static std::array<float, kOutputs> apply(std::span<const float, Inputs> inputs, Memory& memory,
                                           Isa isa) noexcept {
    std::array<float, kOutputs> outputs;
    const auto units = std::span(outputs).template first<Width>();
    Units::rectify(kNetworkWeights, inputs, units, isa);
    std::array<float, Gates::kOutputs> gates;
    Gates::sum(kNetworkWeights, units, gates, isa);
    for (std::size_t unit = 0; unit < kMemorySize; ++unit) {
      memory[unit] +=
          kMemoryRates[unit] * opening_of(gates[unit]) * (gates[kMemorySize + unit] - memory[unit]);
    }
    std::ranges::copy(memory, &outputs[Width]);
    return outputs;
  }
};

using FirstBlock = Block<kFrameFeatureCount, 160, 0>;
using SecondBlock = Block<FirstBlock::kOutputs, 160, FirstBlock::kEnd>;
using ThirdBlock = Block<SecondBlock::kOutputs, 160, SecondBlock::kEnd>;
using Summary = Layer<ThirdBlock::kOutputs, 128, ThirdBlock::kEnd>;
using Answer = Layer<Summary::kOutputs, kPitchColumns, Summary::kEnd>;
static_assert(Answer::kEnd == std::size(kNetworkWeights), "run scripts/train-tracker");

}  // namespace

Prediction Network::predict(const FrameFeatures& features, Isa isa) noexcept {
  const auto first = FirstBlock::apply(features, memories_[0], isa);
  const auto second = SecondBlock::apply(first, memories_[1], isa);
  const auto third = ThirdBlock::apply(second, memories_[2], isa);
  std::array<float, Summary::kOutputs> summary;
  Summary::rectify(kNetworkWeights, third, summary, isa);
  std::array<float, Answer::kOutputs> answer;
  Answer::sum(kNetworkWeights, summary, answer, isa);
  Prediction prediction;
  static_assert(sizeof prediction <= sizeof answer);
  std::memcpy(&prediction, answer.data(), sizeof prediction);
  return prediction;
}

}  // namespace sackbut::dsp::tracking

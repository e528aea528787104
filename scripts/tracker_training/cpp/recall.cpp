// The network's memory over a whole lesson, forwards and backwards. In Python the loop over the
// frames would take longer than all the rest.

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>

#include "dsp/core/denormals.h"
#include "dsp/tracker/model/memory.h"

using namespace sackbut::dsp::tracking;

namespace {

using Bfloat16 = std::uint16_t;  // the upper half of a float

float load(float value) { return value; }
float load(Bfloat16 value) { return std::bit_cast<float>(std::uint32_t{value} << 16); }
void store(float& place, float value) { place = value; }
void store(Bfloat16& place, float value) {
  place = static_cast<Bfloat16>((std::bit_cast<std::uint32_t>(value) + 0x8000) >> 16);
}

template <typename Real>
void forwards(const Real* __restrict gates, int frames, int takes, const float* start,
              float* __restrict before, Real* __restrict after) {
  Memory memory;
  std::copy_n(start, kMemorySize, memory.begin());
  for (int frame = 0; frame < frames; ++frame) {
    if (frame > 0 && frame % (frames / takes) == 0) memory = {};
    for (std::size_t unit = 0; unit < kMemorySize; ++unit) {
      before[unit] = memory[unit];
      const float share = kMemoryRates[unit] * opening_of(load(gates[unit]));
      memory[unit] += share * (load(gates[kMemorySize + unit]) - memory[unit]);
      store(after[unit], memory[unit]);
    }
    gates += 2 * kMemorySize;
    before += kMemorySize;
    after += kMemorySize;
  }
}

template <typename Real>
void backwards(const Real* __restrict gates, int frames, int takes, const float* __restrict before,
               const Real* __restrict after_gradients, Real* __restrict gate_gradients) {
  Memory carried{};
  for (int frame = frames; frame-- > 0;) {
    const std::size_t row = static_cast<std::size_t>(frame) * kMemorySize;
    for (std::size_t unit = 0; unit < kMemorySize; ++unit) {
      const std::size_t at = 2 * row + unit;
      const float gate = load(gates[at]);
      const float gradient = carried[unit] + load(after_gradients[row + unit]);
      const float root = 1 / std::sqrt(1 + gate * gate);
      const float share = kMemoryRates[unit] * (0.5f + 0.5f * gate * root);
      const float way = load(gates[at + kMemorySize]) - before[row + unit];
      store(gate_gradients[at], gradient * way * kMemoryRates[unit] * 0.5f * root * root * root);
      store(gate_gradients[at + kMemorySize], gradient * share);
      carried[unit] = gradient * (1 - share);
    }
    if (frame % (frames / takes) == 0) carried = {};
  }
}

}  // namespace

// `gates` has the gates and then the values for each frame. The frames are `takes` of one length,
// and each but the first starts with an empty memory. Untyped arrays hold bfloat16 or float.
extern "C" void recall(int bfloat16, const void* gates, int frames, int takes, const float* start,
                       float* before, void* after) {
  const sackbut::dsp::FlushDenormals flush;
  const auto run = [&]<typename Real>(Real) {
    forwards(static_cast<const Real*>(gates), frames, takes, start, before,
             static_cast<Real*>(after));
  };
  bfloat16 != 0 ? run(Bfloat16{}) : run(float{});
}

// From the gradients of the loss at each frame's memory, to those at its gates and values.
extern "C" void propagate(int bfloat16, const void* gates, int frames, int takes,
                          const float* before, const void* after_gradients, void* gate_gradients) {
  const sackbut::dsp::FlushDenormals flush;
  const auto run = [&]<typename Real>(Real) {
    backwards(static_cast<const Real*>(gates), frames, takes, before,
              static_cast<const Real*>(after_gradients), static_cast<Real*>(gate_gradients));
  };
  bfloat16 != 0 ? run(Bfloat16{}) : run(float{});
}

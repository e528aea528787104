#include "dsp/kernels/effect_cases.h"

#include "dsp/kernels/delay.h"

namespace sackbut::dsp {
namespace {

KernelCall recirculate_case(Workbench& bench, std::size_t frames) {
  return {recirculate,
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames, -4, 4),
          bench.noise(frames, 0, 1),
          frames};
}

constexpr KernelCase kEffectCases[] = {
    {"echo/recirculate", recirculate_case},
};

}  // namespace

std::span<const KernelCase> effect_kernel_cases() { return kEffectCases; }

}  // namespace sackbut::dsp

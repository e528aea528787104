#include "dsp/kernels/check/effect_cases.h"

#include <algorithm>

#include "dsp/kernels/effects/convolution.h"
#include "dsp/kernels/effects/delay.h"
#include "dsp/kernels/effects/dynamics.h"
#include "dsp/kernels/effects/equaliser.h"
#include "dsp/kernels/effects/reverb.h"
#include "dsp/kernels/effects/shaper.h"
#include "dsp/kernels/effects/shift.h"
#include "dsp/kernels/effects/tremolo.h"
#include "dsp/kernels/effects/wah.h"
#include "dsp/kernels/pedal.h"

namespace sackbut::dsp {
namespace {

// Of every three lengths, one has only a few audible samples, if any.
float* loud_or_faint(KernelArena& bench, std::size_t frames, float loud) {
  const float size = frames % 3 == 2 ? 1.05f * kInaudibleSample : loud;
  return bench.noise(frames, -size, size);
}

KernelCall admit_case(KernelArena& bench, std::size_t frames) {
  return {admit, loud_or_faint(bench, frames, 1.2f * kLargestSample), bench.make<std::uint32_t>(),
          frames};
}

KernelCall apply_gain_case(KernelArena& bench, std::size_t frames) {
  return {apply_gain, bench.noise(frames), bench.noise(frames), bench.noise(frames), frames};
}

KernelCall blend_case(KernelArena& bench, std::size_t frames) {
  return {blend,
          bench.noise(frames),
          loud_or_faint(bench, frames, 1),
          bench.noise(frames, 0, 1),
          bench.noise(frames, 0, 1),
          bench.make<std::uint32_t>(),
          frames};
}

KernelCall hard_clip_case(KernelArena& bench, std::size_t frames) {
  return {hard_clip, bench.noise(frames), bench.noise(frames), bench.noise(frames, 0.01f, 1),
          frames};
}

KernelCall saturate_case(KernelArena& bench, std::size_t frames) {
  return {saturate,
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(kSaturationReach + frames) + kSaturationReach,
          bench.noise(frames, 0.01f, 1),
          frames};
}

KernelCall sample_and_hold_case(KernelArena& bench, std::size_t frames) {
  auto* sampler = bench.make<Sampler>();
  sampler->period = frames % 2 == 0 ? 384000 * 1024 : 48;
  sampler->step =
      frames % 7 == 0 ? sampler->period : 1 + (bench.bits() % sampler->period >> bench.bits() % 5);
  sampler->counter = bench.bits() % sampler->period;
  bench.randomise(sampler->held, -1, 1);
  return {sample_and_hold,
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          sampler,
          frames};
}

KernelCall quantise_case(KernelArena& bench, std::size_t frames) {
  return {quantise, bench.noise(frames), bench.noise(frames, 0x1p-16f, 0.5f), frames};
}

KernelCall recirculate_case(KernelArena& bench, std::size_t frames) {
  return {recirculate,
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames, -4, 4),
          bench.noise(frames, 0, 1),
          frames};
}

// Of every five lengths, one has a sample over the knee somewhere, at which it has to stop.
KernelCall steady_echo_case(KernelArena& bench, std::size_t frames) {
  float* rows[4];
  for (float*& row : rows) row = loud_or_faint(bench, frames, 1);
  if (frames % 5 == 4) rows[bench.bits() % 4][bench.bits() % frames] = -1.01f;
  auto* echo = bench.make<SteadyEcho>();
  *echo = {{bench.noise(frames), bench.noise(frames)}, {rows[2], rows[3]}, 0.4f, 0.7f, 0.25f};
  return {steady_echo, rows[0], rows[1], echo, frames};
}

std::uint32_t* random_phases(KernelArena& bench, std::size_t frames) {
  auto* phases = bench.make<std::uint32_t>(frames);
  for (std::uint32_t& phase : std::span(phases, frames)) phase = bench.bits();
  return phases;
}

KernelCall sweep_delay_case(KernelArena& bench, std::size_t frames) {
  const std::uint32_t* phases = random_phases(bench, frames);
  auto* shape = bench.make<SweepShape>();
  *shape = {bench.bits(), ~0U >> bench.bits() % 2};
  return {sweep_delay,
          bench.noise(frames),
          phases,
          bench.noise(frames, 0, 2),
          bench.noise(frames, -2, 2),
          shape,
          frames};
}

KernelCall read_delayed_case(KernelArena& bench, std::size_t frames) {
  const std::size_t longest = frames % 2 == 0 ? 700 : 2;
  const std::size_t past = longest + kInterpolationReach;
  return {read_delayed, bench.noise(frames), bench.noise(past + frames) + past,
          bench.noise(frames, 0, static_cast<float>(longest)), frames};
}

// The signal starts small, since each call in place can make it several times larger.
KernelCall wah_case(KernelArena& bench, std::size_t frames) {
  constexpr float kSize = 0.03f;
  auto* state = bench.make<WahState>();
  bench.randomise(state->band, -kSize, kSize);
  bench.randomise(state->low, -kSize, kSize);
  return {wah_filter,
          bench.noise(frames, -kSize, kSize),
          bench.noise(frames, -kSize, kSize),
          bench.noise(frames, 0, 0.6f),
          bench.noise(frames, 0.8f, 2),
          state,
          frames};
}

KernelCall diffuse_case(KernelArena& bench, std::size_t frames) {
  return {diffuse, bench.noise(frames), bench.noise(frames), bench.noise(frames, 0, 0.62f), frames};
}

// Lines with a guard zone each, counted from the first.
float* noisy_lines(KernelArena& bench, LinePlaces& places, std::size_t frames, float size) {
  float* first = nullptr;
  for (unsigned& place : places.at) {
    float* line = bench.noise(frames, -size, size);
    if (first == nullptr) first = line;
    place = static_cast<unsigned>(line - first);
  }
  return first;
}

KernelCall absorb_case(KernelArena& bench, std::size_t frames) {
  auto* places = bench.make<LinePlaces>();
  auto* absorption = bench.make<Absorption>();
  bench.randomise(absorption->gain, 0.1f, 0.25f);
  bench.randomise(absorption->pole, 0, 0.7f);
  bench.randomise(absorption->state, -1, 1);
  return {absorb, noisy_lines(bench, *places, frames, 1), places, absorption, frames};
}

KernelCall scatter_case(KernelArena& bench, std::size_t frames) {
  auto* places = bench.make<LinePlaces>();
  return {scatter,
          noisy_lines(bench, *places, frames, 0.1f),
          places,
          bench.noise(frames, -0.1f, 0.1f),
          bench.noise(frames, -0.1f, 0.1f),
          frames};
}

KernelCall tremolo_case(KernelArena& bench, std::size_t frames) {
  return {tremolo_gain,
          bench.noise(frames),
          random_phases(bench, frames),
          bench.noise(frames, 0, 1),
          bench.noise(frames, 0, 1),
          bench.noise(frames, 0.05f, 2),
          frames};
}

KernelCall running_peak_case(KernelArena& bench, std::size_t frames) {
  return {running_peak,        bench.noise(frames),     bench.noise(frames),
          bench.noise(frames), bench.noise(1, 0, 0.5f), frames};
}

// Thresholds are low enough, and slopes gentle enough, for its results to serve as peaks again.
KernelCall compression_curve_case(KernelArena& bench, std::size_t frames) {
  return {compression_curve,           bench.noise(frames, 0, 1),
          bench.noise(frames, -6, -1), bench.noise(frames, 0.3f, 1),
          bench.noise(frames, 1, 4),   frames};
}

KernelCall compression_gain_case(KernelArena& bench, std::size_t frames) {
  const float sign = frames % 2 == 0 ? 1 : -1;
  auto* follower = bench.make<Follower>();
  *follower = {{0.6f, 0.9f}, {sign * 0.4f, sign * 0.1f}, sign, sign * bench.uniform(0, 4)};
  return {compression_gain, bench.noise(frames, 0, 6), bench.noise(frames, 0.5f, 4), follower,
          frames};
}

KernelCall equalise_case(KernelArena& bench, std::size_t frames) {
  auto* pairs = bench.make<SectionPair>(kSectionPairs);
  for (SectionPair& pair : std::span(pairs, kSectionPairs)) {
    bench.randomise(pair.keep, 0.5f, 0.7f);
    bench.randomise(pair.tune, 0.2f, 0.4f);
    bench.randomise(pair.lift, 0.02f, 0.1f);
    bench.randomise(pair.direct, 0.7f, 1.1f);
    for (auto* row : {&pair.from_band, &pair.from_low, &pair.band, &pair.low}) {
      bench.randomise(*row, -0.4f, 0.4f);
    }
  }
  return {equalise,
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          bench.noise(frames),
          pairs,
          frames};
}

KernelCall convolve_head_case(KernelArena& bench, std::size_t frames) {
  const std::size_t whole = frames / kHeadStep * kHeadStep;
  return {convolve_head, bench.noise(whole), bench.noise(kHeadTaps - 1 + whole) + kHeadTaps - 1,
          bench.noise(kHeadTaps, -0.2f, 0.2f), whole};
}

// A frame stands for a bin. At the length that is timed, 16 partitions of a mono response are full.
KernelCall multiply_spectra_case(KernelArena& bench, std::size_t frames) {
  const std::size_t groups = frames / kGroupBins;
  const std::size_t count = 16 - frames % 16;
  auto* partitions = bench.make<Partitions>();
  *partitions = {count, 1 + frames / 3 % 5 % 2, bench.bits() % count,
                 frames % 2 == 0 ? count : 1 + bench.bits() % count};
  const auto spectra = [&](std::size_t channels, float size) {
    const std::span all(bench.make<BinGroup>(groups * count * channels), groups * count * channels);
    for (BinGroup& bins : all) {
      bench.randomise(bins.real, -size, size);
      bench.randomise(bins.imaginary, -size, size);
    }
    return all.data();
  };
  return {multiply_spectra,
          bench.noise(2 * kGroupBins * groups),
          bench.noise(2 * kGroupBins * groups),
          spectra(2, 1),
          spectra(partitions->channels, 0.04f),
          partitions,
          groups};
}

KernelCall bin_powers_case(KernelArena& bench, std::size_t frames) {
  const std::size_t bins = frames / kPowerStep * kPowerStep;
  return {bin_powers, bench.noise(bins), bench.noise(2 * bins), bench.noise(2 * bins), bins};
}

// Of every seven lengths, one is all zeros.
KernelCall angles_case(KernelArena& bench, std::size_t frames) {
  const float size = frames % 7 == 3 ? 0 : 100;
  return {angles_of, bench.noise(frames), bench.noise(frames, -size, size),
          bench.noise(frames, -size, size), frames};
}

KernelCall phasors_case(KernelArena& bench, std::size_t frames) {
  return {phasors_of, bench.noise(frames), bench.noise(frames), bench.noise(frames, -0.5f, 0.5f),
          frames};
}

// A frame stands for a bin. The runs cover the input, and land anywhere.
KernelCall add_runs_case(KernelArena& bench, std::size_t frames) {
  auto* runs = bench.make<BinRun>(frames);
  const auto bins = static_cast<std::int32_t>(frames);
  const auto up_to = [&](std::int32_t most) {
    return static_cast<std::int32_t>(bench.bits() % static_cast<std::uint32_t>(most + 1));
  };
  std::size_t count = 0;
  for (std::int32_t from = 0; from < bins; from += runs[count++].bins) {
    const std::int32_t length = std::min(1 + up_to(15), bins - from);
    runs[count] = {from - bins / 2, up_to(bins - length) - bins / 2, length, bench.uniform(-1, 1),
                   bench.uniform(-1, 1)};
  }
  const std::size_t middle = frames / 2 * 2;
  return {add_runs, bench.noise(2 * frames) + middle, bench.noise(2 * frames) + middle, runs,
          count};
}

KernelCall add_grain_case(KernelArena& bench, std::size_t frames) {
  return {add_grain, bench.noise(frames), bench.noise(frames), bench.noise(frames, 0, 1), frames};
}

constexpr KernelCase kEffectCases[] = {
    {"pedal/admit", admit_case, 0},
    {"pedal/blend", blend_case},
    {"balance/gain", apply_gain_case, 0},
    {"distortion/hard", hard_clip_case, 0},
    {"distortion/soft", saturate_case},
    {"echo/recirculate", recirculate_case},
    {"echo/steady", steady_echo_case, 1e-5f, 2},
    {"chorus/sweep", sweep_delay_case, 1e-6f},
    {"chorus/read", read_delayed_case},
    {"bitcrusher/hold", sample_and_hold_case, 0, 2},
    {"bitcrusher/quantise", quantise_case, 0},
    {"wah/filter", wah_case, 1e-5f, 2},
    {"reverb/diffuse", diffuse_case},
    {"reverb/absorb", absorb_case, 1e-5f, 2},
    {"reverb/scatter", scatter_case, 1e-5f, 2},
    {"tremolo/gain", tremolo_case},
    {"compressor/peak", running_peak_case, 0, 2},
    {"compressor/curve", compression_curve_case, 1e-4f},
    {"compressor/gain", compression_gain_case},
    {"eq/sections", equalise_case, 1e-5f, 2},
    {"cabinet/head", convolve_head_case},
    {"cabinet/spectra", multiply_spectra_case, 1e-5f, 2},
    {"pitch/powers", bin_powers_case, 0},
    {"pitch/angles", angles_case, 0},
    {"pitch/phasors", phasors_case, 0},
    {"pitch/runs", add_runs_case, 0},
    {"harmony/grain", add_grain_case},
};

}  // namespace

std::span<const KernelCase> effect_kernel_cases() { return kEffectCases; }

}  // namespace sackbut::dsp

#include "dsp/kernels/reverb.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "dsp/effects/stereo_delay.h"

namespace sackbut::dsp {
namespace {

constexpr float kLongestPredelay = 0.5f;

constexpr std::array kReverbParameters = {
    number("decay", 0.1f, 30, 2, Unit::seconds, Taper::logarithmic, "Time to fall by 60 dB"),
    amount("damping", 0.4f, "How much sooner the treble dies away"),
    number("predelay", 0, kLongestPredelay, 0.02f, Unit::seconds, Taper::cubic,
           "Silence before the reverb starts"),
    mix_parameter(0.25f),
    kBypassParameter,
};

constexpr std::array<double, kReverbLines> kLineSeconds = {
    0.0531, 0.0871, 0.0793, 0.0293, 0.1171, 0.0419, 0.0647, 0.0233,
    0.0971, 0.0353, 0.0719, 0.0473, 0.1289, 0.0587, 0.0179, 0.1063};

constexpr std::size_t kDiffusers = 4;
constexpr double kDiffuserSeconds[kSides][kDiffusers] = {{0.0023, 0.0041, 0.0073, 0.0127},
                                                         {0.0027, 0.0047, 0.0067, 0.0119}};
constexpr float kDiffusion = 0.6f;
constexpr double kTrebleHertz = 4000;

bool is_prime(unsigned number) {
  for (unsigned divisor = 2; divisor * divisor <= number; ++divisor) {
    if (number % divisor == 0) return false;
  }
  return true;
}

struct Ring {
  unsigned start = 0;
  unsigned length = 0;
  unsigned position = 0;

  unsigned place() const { return start + position; }
  std::size_t to_end() const { return length - position; }
  void advance(std::size_t frames) {
    position = frames == to_end() ? 0 : position + static_cast<unsigned>(frames);
  }
};

class Reverb final : public PedalWith<kReverbParameters> {
 public:
  explicit Reverb(double rate)
      : PedalWith(rate, Tail::circulating), predelay_(kLongestPredelay, rate) {
    unsigned used = 0;
    const auto take = [&](double seconds) {
      auto length = static_cast<unsigned>(seconds * rate);
      while (!is_prime(length)) ++length;
      return Ring{std::exchange(used, used + length), length};
    };
    std::ranges::transform(kLineSeconds, lines_.begin(), take);
    for (std::size_t side = 0; side < kSides; ++side) {
      std::ranges::transform(kDiffuserSeconds[side], diffusers_[side].begin(), take);
    }
    memory_.resize(used);
  }

 private:
  void update() noexcept override {
    predelay_.move_to(values()["predelay"], glide(kSpliceSeconds));
    const double cosine =
        std::cos(2 * std::numbers::pi * std::min(kTrebleHertz / sample_rate(), 0.5));
    double kept = 0;
    for (std::size_t line = 0; line < kReverbLines; ++line) {
      const double gain = std::pow(1e-3, lines_[line].length / sample_rate() / values()["decay"]);
      const double treble =
          std::max(std::pow(gain, 8.0 * values()["damping"] * values()["damping"]), 0.1);
      const double spread = (1 / (treble * treble) - 1) / (2 - 2 * cosine);
      const double pole = 2 * spread / (1 + 2 * spread + std::sqrt(1 + 4 * spread));
      absorption_.gain[line] = static_cast<float>(gain * (1 - pole) / 4);
      absorption_.pole[line] = static_cast<float>(pole);
      kept += gain * gain / kReverbLines;
    }
    input_gain_.move_to(static_cast<float>(std::sqrt((1 - kept) / 2)), glide());
  }

  void render(Sides in, Sides wet, std::size_t frames) noexcept override {
    predelay_.process(in, wet, input_gain_.next(frames), frames, isa());
    for (std::size_t side = 0; side < kSides; ++side) {
      for (Ring& ring : diffusers_[side]) {
        for (std::size_t done = 0; done < frames;) {
          const std::size_t count = std::min(frames - done, ring.to_end());
          diffuse[isa()](wet[side] + done, &memory_[ring.place()], &kDiffusion, count);
          ring.advance(count);
          done += count;
        }
      }
    }
    for (std::size_t done = 0; done < frames;) {
      std::size_t count = frames - done;
      LinePlaces places;
      for (std::size_t line = 0; line < kReverbLines; ++line) {
        places.at[line] = lines_[line].place();
        count = std::min(count, lines_[line].to_end());
      }
      absorb[isa()](memory_.data(), &places, &absorption_, count);
      scatter[isa()](memory_.data(), &places, wet[0] + done, wet[1] + done, count);
      for (Ring& ring : lines_) ring.advance(count);
      done += count;
    }
  }

  std::size_t memory() const noexcept override {
    return predelay_.longest() + static_cast<std::size_t>(0.15 * sample_rate());
  }

  void reset() noexcept override {
    predelay_.reset();
    std::ranges::fill(memory_, 0.0f);
    std::ranges::fill(absorption_.state, 0.0f);
  }

  StereoDelay predelay_;
  Smoothed input_gain_;
  std::vector<float> memory_;
  std::array<Ring, kReverbLines> lines_;
  std::array<std::array<Ring, kDiffusers>, kSides> diffusers_;
  Absorption absorption_{};
};

}  // namespace

EffectType reverb_effect() { return describe_effect<Reverb>("reverb", "A dense stereo hall"); }

}  // namespace sackbut::dsp

#pragma once

#include <memory>
#include <span>
#include <vector>

#include "dsp/looper/loop_fade.h"

namespace sackbut::dsp {

constexpr double kShortestLoopSeconds = 0.1;
constexpr double kLongestLoopSeconds = 1200;

// A piece of a loop. Its pages come straight from the system, already touched, and go back there.
class LoopChunk {
 public:
  static constexpr Frames kFrames = 16384;
  static constexpr std::size_t kBytes = 2 * sizeof(float) * kFrames;

  // Silence, or a copy.
  explicit LoopChunk(const LoopChunk* original);
  LoopChunk(const LoopChunk&) = delete;
  LoopChunk& operator=(const LoopChunk&) = delete;
  ~LoopChunk();

  // Of all the chunks in the process.
  static std::size_t bytes_in_use() noexcept;

  // No two chunks ever have the same.
  std::uint64_t id() const noexcept { return id_; }

 private:
  friend class LoopAudio;
  static constexpr Frames kFramesPerPeak = 256;

  StereoBlock samples_;
  std::uint64_t id_;
  bool shared_ = false;  // from then on it never changes
  std::array<float, kFrames / kFramesPerPeak> peaks_{};
};

// The sound of a loop. Copies share their chunks until one is written to, so an undo step costs
// only what its overdub touched, and any thread may read a copy that nobody writes to. Silence
// takes no memory.
class LoopAudio {
 public:
  explicit LoopAudio(double sample_rate) : sample_rate_(sample_rate) {}
  // Only one thread may make copies.
  LoopAudio(const LoopAudio& original);
  LoopAudio(LoopAudio&&) = default;
  LoopAudio& operator=(const LoopAudio&) = delete;
  LoopAudio& operator=(LoopAudio&&) = default;
  ~LoopAudio() = default;

  double sample_rate() const noexcept { return sample_rate_; }
  Frames length() const noexcept { return length_; }
  // How many turns of the first loop it lasts.
  int cycles() const noexcept { return cycles_; }
  // Each cycle is rounded by itself, so that loops stay multiples of one another.
  Frames length_at(double sample_rate) const noexcept;
  // `cycles` counts only if it divides the length.
  void resize(Frames length, int cycles = 1);

  // Both go round the end. Reversed, place 0 is the last frame.
  void read(Frames place, StereoBlock to, bool reversed = false) const noexcept;
  void write(Frames place, StereoBlock from, bool reversed = false);

  // Null for silence.
  std::span<const std::shared_ptr<LoopChunk>> chunks() const noexcept { return chunks_; }
  // The peak of each of so many equal stretches.
  std::vector<float> peaks(std::size_t count) const;

 private:
  void write_in_chunk(Frames place, StereoBlock from);

  double sample_rate_;
  Frames length_ = 0;
  int cycles_ = 1;
  std::vector<std::shared_ptr<LoopChunk>> chunks_;
};

using SharedLoop = std::shared_ptr<const LoopAudio>;

// The same loop at another rate, with its seam as smooth as it was. Slow; throws runtime_error.
LoopAudio resampled_loop(const LoopAudio& audio, double sample_rate);

}  // namespace sackbut::dsp

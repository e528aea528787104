#include "dsp/looper/loop_audio.h"

#include <sys/mman.h>

#include <algorithm>
#include <atomic>
#include <new>

#include "dsp/core/peak.h"

namespace sackbut::dsp {
namespace {

std::atomic<std::size_t> loop_chunks_alive = 0;
std::atomic<std::uint64_t> loop_chunks_made = 0;

StereoBlock map_loop_chunk() {
  void* pages = mmap(nullptr, LoopChunk::kBytes, PROT_READ | PROT_WRITE,
                     MAP_PRIVATE | MAP_ANONYMOUS | MAP_POPULATE, -1, 0);
  if (pages == MAP_FAILED) throw std::bad_alloc();
  auto* samples = static_cast<float*>(pages);
  return {samples, samples + LoopChunk::kFrames, LoopChunk::kFrames};
}

void copy_frames(StereoBlock from, StereoBlock to) noexcept {
  std::copy_n(from.left, from.frames, to.left);
  std::copy_n(from.right, from.frames, to.right);
}

void reverse_frames(StereoBlock block) noexcept {
  std::reverse(block.left, block.left + block.frames);
  std::reverse(block.right, block.right + block.frames);
}

float peak_of_sides(StereoBlock block) noexcept {
  return std::max(peak_of({block.left, block.frames}), peak_of({block.right, block.frames}));
}

// Cuts the block at the ends of the chunks and of the loop, and gives each piece its place.
void each_piece(Frames length, Frames place, StereoBlock block, bool reversed, const auto& visit) {
  const auto frames = static_cast<Frames>(block.frames);
  place = wrapped(reversed ? -place - frames : place, length);
  for (Frames done = 0; done < frames;) {
    const Frames count =
        std::min({frames - done, length - place, LoopChunk::kFrames - place % LoopChunk::kFrames});
    visit(place, block.part(done, count));
    done += count;
    place = place + count < length ? place + count : 0;
  }
}

}  // namespace

LoopChunk::LoopChunk(const LoopChunk* original)
    : samples_(map_loop_chunk()), id_(++loop_chunks_made) {
  ++loop_chunks_alive;
  if (original == nullptr) return;
  copy_frames(original->samples_, samples_);
  peaks_ = original->peaks_;
}

LoopChunk::~LoopChunk() {
  munmap(samples_.left, kBytes);
  --loop_chunks_alive;
}

std::size_t LoopChunk::bytes_in_use() noexcept { return loop_chunks_alive * kBytes; }

LoopAudio::LoopAudio(const LoopAudio& original)
    : sample_rate_(original.sample_rate_),
      length_(original.length_),
      cycles_(original.cycles_),
      chunks_(original.chunks_) {
  for (const auto& chunk : chunks_) {
    if (chunk) chunk->shared_ = true;
  }
}

Frames LoopAudio::length_at(double sample_rate) const noexcept {
  const Frames cycle = length_ / cycles_;
  return cycles_ * std::llround(static_cast<double>(cycle) * sample_rate / sample_rate_);
}

void LoopAudio::resize(Frames length, int cycles) {
  length_ = length;
  cycles_ = cycles > 0 && length % cycles == 0 ? cycles : 1;
  chunks_.resize((length + LoopChunk::kFrames - 1) / LoopChunk::kFrames);
}

void LoopAudio::read(Frames place, StereoBlock to, bool reversed) const noexcept {
  each_piece(length_, place, to, reversed, [this](Frames at, StereoBlock piece) {
    if (const LoopChunk* chunk = chunks_[at / LoopChunk::kFrames].get())
      return copy_frames(chunk->samples_.part(at % LoopChunk::kFrames, piece.frames), piece);
    std::fill_n(piece.left, piece.frames, 0.0f);
    std::fill_n(piece.right, piece.frames, 0.0f);
  });
  if (reversed) reverse_frames(to);
}

void LoopAudio::write(Frames place, StereoBlock from, bool reversed) {
  if (reversed) reverse_frames(from);
  each_piece(length_, place, from, reversed,
             [this](Frames at, StereoBlock piece) { write_in_chunk(at, piece); });
  if (reversed) reverse_frames(from);
}

void LoopAudio::write_in_chunk(Frames place, StereoBlock from) {
  constexpr auto kStep = static_cast<std::size_t>(LoopChunk::kFramesPerPeak);
  std::shared_ptr<LoopChunk>& chunk = chunks_[place / LoopChunk::kFrames];
  if (!chunk && peak_of_sides(from) == 0) return;
  if (!chunk || chunk->shared_) chunk = std::make_shared<LoopChunk>(chunk.get());
  const auto start = static_cast<std::size_t>(place % LoopChunk::kFrames);
  copy_frames(from, chunk->samples_.part(start, from.frames));
  for (std::size_t step = start / kStep; step * kStep < start + from.frames; ++step)
    chunk->peaks_[step] = peak_of_sides(chunk->samples_.part(step * kStep, kStep));
}

std::vector<float> LoopAudio::peaks(std::size_t count) const {
  constexpr auto kSteps = static_cast<std::size_t>(LoopChunk::kFrames / LoopChunk::kFramesPerPeak);
  std::vector<float> peaks(count);
  const auto steps = static_cast<std::size_t>((length_ + LoopChunk::kFramesPerPeak - 1) /
                                              LoopChunk::kFramesPerPeak);
  for (std::size_t each = 0; each < count && steps > 0; ++each) {
    const std::size_t first = each * steps / count;
    const std::size_t end = std::max(first + 1, (each + 1) * steps / count);
    for (std::size_t step = first; step < end; ++step) {
      if (const LoopChunk* chunk = chunks_[step / kSteps].get())
        peaks[each] = std::max(peaks[each], chunk->peaks_[step % kSteps]);
    }
  }
  return peaks;
}

}  // namespace sackbut::dsp

#pragma once

#include <array>
#include <string>
#include <vector>

#include "config/storage/files.h"
#include "config/tree/dispatch.h"
#include "dsp/looper/loop_audio.h"
#include "dsp/looper/looper_parameters.h"

// Loops as WAV files, alone and with a song. Any thread may use these, and they throw Error.
namespace sackbut::config {

constexpr int kLoopFormat = 1;

// Stereo floats at the loop's own rate.
void write_loop(const Path& path, const dsp::LoopAudio& audio);
// Any mono or stereo audio file, if it takes no more memory than this.
dsp::LoopAudio read_loop(const Path& path, std::size_t most_bytes);

// NaN, infinity and absurd values become 0.
void admit_samples(dsp::StereoBlock block);

// A song's loops are a folder: loops.yaml, and a WAV file for each.
struct SongLoops {
  std::array<dsp::SharedLoop, dsp::kLoops> audio;
  std::array<std::vector<float>, dsp::kLoops> settings;  // kLoopParameters of those with audio

  bool empty() const;
};

// The folder is replaced in one step; without any loop, it is removed.
void write_song_loops(const Path& folder, const SongLoops& loops);
// Empty if there is no such folder.
SongLoops read_song_loops(const Path& folder, std::size_t most_bytes);

}  // namespace sackbut::config

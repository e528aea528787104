#pragma once

#include <array>
#include <atomic>

#include "dsp/core/handover.h"
#include "dsp/core/queue.h"
#include "dsp/core/report_queue.h"

namespace sackbut::dsp {

// Figures that the audio thread keeps up to date for anyone to read.
struct Readings {
  std::atomic<std::uint64_t> frame = 0;  // how many the engine has made
  std::atomic<int> voices = 0;
  std::atomic<float> mic = 0, input = 0, out_left = 0, out_right = 0;  // falling peaks
  std::array<std::atomic<float>, kSynths> synths{};
  std::atomic<float> hertz = 0, note = 0, cents = 0, confidence = 0;
  std::atomic<float> tracker_level = -90, tuning = 0;
  std::atomic<bool> tempo_locked = false;
  std::atomic<double> first_beat = 0;  // the frame at which beat 0 would be at the present tempo
};
static_assert(std::atomic<std::uint64_t>::is_always_lock_free &&
              std::atomic<float>::is_always_lock_free);

// Where the song stood at the end of the last cycle.
struct SongReadings {
  std::atomic<double> position = 0;
  std::atomic<midi::Motion> motion = midi::Motion::stopped;
  std::atomic<std::uint32_t> overflows = 0;
  std::atomic<std::uint32_t> moves = 0;  // the MoveSong commands carried out; written last
};
static_assert(std::atomic<double>::is_always_lock_free);

// Everything that goes from the audio thread to the control thread.
struct Outbox {
  static constexpr std::size_t kCaptures = 16384;

  void report(const Report& report) noexcept { reports.push(report); }

  ReportQueue reports;
  Queue<midi::Capture> captures{kCaptures};
  ReleaseQueue releases;
  Readings readings;
  SongReadings song;
};

}  // namespace sackbut::dsp

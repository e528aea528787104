#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>

#include "config/control/section.h"
#include "dsp/looper/loop.h"
#include "dsp/looper/looper_parameters.h"

namespace sackbut::config {

class EngineController;

std::string loop_address(std::size_t loop);

// /looper. It records the loops from what the engine passes on, so they outlive any engine, and
// the audio thread only plays them.
class LooperSection final : public Section {
 public:
  explicit LooperSection(EngineController& controller);

  const dsp::Loop& loop(std::size_t index) const { return loops_.at(index); }
  bool taking() const;
  // In bytes. Spare undo steps are freed while less than a quarter of the limit is left.
  std::size_t room_for_a_file();

  // The loop stops, and undo brings back what it held. Null clears it.
  void replace(std::size_t index, dsp::SharedLoop audio);

  void engine_starts() override;
  void engine_stops() override;
  void poll() override;

 private:
  using Press = void (dsp::Loop::*)(dsp::Frames, const dsp::LoopGrid&);

  // What is kept beside each loop.
  struct Notes {
    std::uint64_t drawn_revision = 0;
    std::string waveform;
    bool converting = false;     // to the engine's rate
    dsp::Frames checked_at = 0;  // against the bar lines
    dsp::Frames take_delay = 0;  // of both presses of the first pass
    double phase = 0;            // when the last engine went
  };

  // looper_addresses.cpp
  void add_loop(std::size_t index);
  void add_readings(std::size_t index);
  void follow(const Node& node);
  std::string waveform(std::size_t index);

  // looper_section.cpp
  void record(std::size_t index);
  void press(std::size_t index, Press action);
  void step(std::size_t index, bool (dsp::Loop::*move)(), std::string_view if_none);
  void listen();
  void take_input();
  void advance_takes();
  void end_takes(const std::string& reason);
  void send_plans();
  void convert(std::size_t index);
  dsp::Frames now() const;
  dsp::Frames press_frame() const;
  dsp::Frames press_frame_for(std::size_t index);
  dsp::RoundTrip round_trip() const;
  std::size_t room() const;
  bool make_room(std::size_t bytes);
  std::size_t room_for_a_take() const;
  std::string limit_text() const;

  // looper_sync.cpp
  dsp::LoopSync sync() const;
  const dsp::Loop* first_loop(const dsp::Loop* except, bool running) const;
  double bar_frames() const;
  double first_bar() const;
  dsp::LoopGrid grid_for(const dsp::Loop& loop) const;
  bool sets_tempo(const dsp::Loop& loop) const;
  void set_tempo_from(const dsp::Loop& loop);
  void align_beat(dsp::Frames frame);
  void keep_to_bar(std::size_t index);

  EngineController& controller_;
  std::array<dsp::Loop, dsp::kLoops> loops_;
  std::array<Notes, dsp::kLoops> notes_;
  bool used_ = false;
  // Both are null until the looper is used, and while there is no engine.
  std::shared_ptr<dsp::LoopInputQueue> input_;
  std::unique_ptr<dsp::InputHistory> history_;
  dsp::Frames listens_since_ = 0;
  // The beat that the engine has been given, and until when its own reading may be older.
  dsp::Frames aligned_to_ = 0, aligned_until_ = 0;
  Subscription on_change_, on_panic_;
};

}  // namespace sackbut::config

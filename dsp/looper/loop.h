#pragma once

#include <deque>
#include <memory>
#include <optional>

#include "dsp/looper/loop_player.h"
#include "dsp/looper/takes.h"

namespace sackbut::dsp {

enum class LoopState : std::uint8_t { empty, recording, playing, overdubbing, stopped };

// The boundaries that a loop starts and ends on.
struct LoopGrid {
  double spacing = 0;            // in frames; 0 for no grid
  std::optional<double> origin;  // one boundary; nothing while there is nothing to keep time with
  bool of_first_loop = false;
};

// One loop on the control thread: its switch, its takes and its undo steps. It tells the audio
// thread what to play by plans. Every frame is one of the InputHistory's, and may have passed.
class Loop {
 public:
  static constexpr std::size_t kMostUndoSteps = 16, kSureUndoSteps = 8;

  // A new engine counts from frame 0, where a loop that was playing goes on from `phase`.
  void start(double sample_rate, double phase);
  // A take needs one.
  void use_history(const InputHistory* history) { history_ = history; }

  // Records, then plays, then overdubs and plays in turn.
  void record(Frames at, const LoopGrid& grid);
  void play(Frames at, const LoopGrid& grid);
  void stop(Frames at, const LoopGrid& grid);
  // Each ends a take first. False if there is no step to take.
  bool undo();
  bool redo();
  // It stops, and undo brings back what it held. Null clears it.
  void replace(SharedLoop audio);
  // The same sound at the engine's rate.
  void exchange(const SharedLoop& audio, SharedLoop resampled);
  void set_reversed(bool reversed, Frames at);
  void set_feedback(float feedback);
  // Moves a playing loop later.
  void shift(Frames frames);

  // Takes in what the history has gained.
  void advance();
  // Closes a take where the history ends, and plays on.
  void end_take();
  // Frees a step that was cleared away or undone, or is beyond the sure ones. False if it has none.
  bool forget_a_step();

  // What the audio thread has to be told, if anything.
  std::unique_ptr<LoopPlan> take_plan();

  LoopState state(Frames now) const;
  // What it is on its way to, while it waits for a boundary.
  LoopState next_state() const { return state(kNoEnd - 1); }
  double sample_rate() const { return sample_rate_; }
  bool taking() const { return first_pass_ || overdub_; }
  // Whether the next press gives it its length.
  bool open() const { return first_pass_ && end_ == kNoEnd; }
  bool running() const { return version_.running; }
  Frames origin() const { return version_.origin; }
  // At the engine's rate; 0 while it is empty or open.
  Frames length() const;
  // The frames from the start of the sound; while it is open, those that are recorded.
  Frames position(Frames now) const;
  // The lower, the earlier it was made.
  std::uint64_t serial() const { return version_.serial; }
  std::size_t undo_steps() const { return undo_.size(); }
  std::size_t redo_steps() const { return redo_.size(); }

  // Null while it is empty or open.
  const SharedLoop& audio() const { return version_.audio; }
  // The same, but an open loop is closed where it has come to.
  SharedLoop snapshot() const;
  std::vector<float> peaks(std::size_t count) const;
  // Counts the changes of its sound.
  std::uint64_t revision() const { return revision_; }

 private:
  struct Version {
    SharedLoop audio;
    std::uint64_t serial = 0;  // overdubs keep it
    Frames origin = 0, begins = 0;
    bool running = false;
  };

  Frames frames_for(double seconds) const { return whole_frames(seconds, sample_rate_); }
  Frames boundary_for(Frames at, double origin, double spacing) const;
  Frames start_for(Frames at, const LoopGrid& grid) const;
  void keep_for_undo();
  void begin_first_pass(Frames at, const LoopGrid& grid);
  void close(Frames at, const LoopGrid& grid);
  void begin_overdub(Frames at);
  void punch_out(Frames at);
  void publish_take();
  void finish_take();
  bool step(std::deque<Version>& from, std::deque<Version>& to);
  void note_change();

  double sample_rate_ = 48000;
  const InputHistory* history_ = nullptr;
  Version version_;
  std::deque<Version> undo_, redo_;
  bool reversed_ = false;
  float feedback_ = 1;

  // At most one of the two.
  std::optional<FirstPass> first_pass_;
  std::optional<Overdub> overdub_;
  Frames end_ = kNoEnd;
  int cycles_ = 1;
  LoopGrid grid_;                       // that the first pass began on
  std::optional<Frames> next_overdub_;  // it waits for the take's last frames to arrive
  Frames last_press_ = 0, published_at_ = 0;
  std::uint64_t revision_ = 0;
  bool plan_due_ = false;
};

}  // namespace sackbut::dsp

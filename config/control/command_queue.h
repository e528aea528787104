#pragma once

#include <map>
#include <memory>
#include <vector>

#include "dsp/core/command.h"

namespace sackbut::dsp {
class Engine;
struct Readings;
}  // namespace sackbut::dsp

namespace sackbut::config {

// The control thread's end of the way to the engine. Commands wait here while the engine's queue is
// full; a parameter's last value and the end of a note are never lost.
class CommandQueue {
 public:
  // Past this many waiting commands, notes and controllers are dropped and the held notes ended.
  static constexpr std::size_t kMostWaiting = 65536;

  CommandQueue();
  ~CommandQueue();

  // Without an engine, commands are dropped.
  void use(std::shared_ptr<dsp::Engine> engine);
  std::shared_ptr<dsp::Engine> share_engine() const { return engine_; }
  dsp::Engine* engine() const { return engine_.get(); }
  // All 0 without an engine.
  const dsp::Readings& readings() const;

  // The engine's frame at which the commands that follow apply; 0 is at once.
  void schedule(std::uint64_t due) { due_ = due; }

  // The engine's frame at which the switch was pressed that sends the next messages; 0 for none.
  void set_pressed_at(std::uint64_t frame) { pressed_at_ = frame; }
  std::uint64_t pressed_at() const { return pressed_at_; }
  std::uint64_t due() const { return due_; }
  // The frame that the present message belongs to, by its switch or its timetag; 0 if it has none.
  std::uint64_t message_frame() const { return pressed_at_ != 0 ? pressed_at_ : due_; }

  // Whose the notes and controllers are that addresses play from now on.
  void play_as(midi::Source source) { player_ = source; }
  midi::Source player() const { return player_; }

  // Takes over what the command points to.
  void post(const dsp::Command& command);

  // A controller has moved a parameter since these commands were posted, as right after a program
  // change: they must not move it back.
  void overrule(const dsp::SetParameter& newer);

  // Hands over what has been posted, to apply in one cycle. False if some has to wait for the next
  // call.
  bool flush();

 private:
  std::shared_ptr<dsp::Engine> engine_;
  std::vector<dsp::TimedCommand> waiting_;
  // Where each parameter's last value waits, as long as nothing that it must precede came after.
  std::map<std::pair<dsp::Target, std::uint16_t>, std::size_t> replaceable_;
  std::uint64_t due_ = 0, pressed_at_ = 0;
  midi::Source player_ = midi::Source::direct;
  midi::SourceSet overflowed_ = 0;
};

}  // namespace sackbut::config

#pragma once

#include <deque>
#include <functional>
#include <string>

#include "config/control/section.h"
#include "config/tasks/background.h"
#include "midi/song/song.h"

namespace sackbut::config {

class EngineController;

std::string track_address(std::size_t track);

// The transport and the tracks under /song. It builds takes from what the audio thread captures,
// and outlives any engine.
class SongSection final : public Section {
 public:
  explicit SongSection(EngineController& controller);

  const midi::Song& song() const { return song_; }
  double position() const { return position_; }
  bool recording() const { return motion_ >= midi::Motion::counting_in; }
  // Whether anything still waits for its turn.
  bool busy() const { return !turns_.empty() || tasks_running_ > 0; }

  // The end of a take is a cycle on its way from the audio thread, and whatever was asked for after
  // it has to see it. So `step` waits if need be, and its faults then go to
  // EngineController::failed under `address`. Otherwise it runs at once, and may throw.
  void in_turn(const std::string& address, std::function<void()> step);

  // From within a step. The steps after it wait until the task has ended.
  void run_in_turn(Task task);

  void move(dsp::SongMove move, double seconds = 0);
  // Stops, rewinds and forgets the history. No take may be open.
  void replace(midi::Tracks tracks);

  void engine_starts() override;
  void engine_stops() override;
  void poll() override;

  // A take has ended, or a track was changed otherwise.
  Signal<> edited;

 private:
  struct Turn {
    std::string address;
    std::function<void()> step;
  };

  void add_transport();
  void add_track(std::size_t track);
  void add_setting(const std::string& folder, const dsp::Parameter& parameter);
  void move_in_turn(const std::string& address, std::function<void()> step);
  midi::TransportSettings settings() const;
  void configure();
  void record();
  void edit(std::size_t track, bool (midi::Song::*change)(std::size_t), std::string_view if_idle);
  void send_track(std::size_t track);
  void follow_engine();
  void receive_capture(const midi::Capture& capture);
  bool take_in_flight() const;
  void take_turns();

  EngineController& controller_;
  midi::Song song_;
  std::deque<Turn> turns_;
  midi::Motion motion_ = midi::Motion::stopped;  // as it will be once the engine has caught up
  double position_ = 0;
  std::uint32_t moves_sent_ = 0, moves_done_ = 0, overflows_ = 0;
  bool may_record_ = false;  // the engine records, or may before it has caught up
  int tasks_running_ = 0;
  bool taking_turns_ = false;
  bool has_had_engine_ = false;
  bool told_full_ = false;
};

}  // namespace sackbut::config

#pragma once

#include <set>

#include "osc/feedback.h"
#include "osc/held_notes.h"
#include "osc/ration.h"
#include "osc/server.h"
#include "osc/timetable.h"

namespace sackbut::osc {

// What a packet does, whichever way it came.
class Exchange {
 public:
  Exchange(Loop& loop, config::Rig& rig, const config::Settings& settings, Host host);

  void reconfigure(const config::Settings& settings);

  // A refusal goes in the log.
  bool admits(const Endpoint& remote);

  void receive(const Peer& sender, std::string_view packet);
  // A connection has closed.
  void part_with(const std::shared_ptr<Link>& link);

  // Answers with /error, and tells the log.
  void refuse(const Peer& sender, std::string_view address, const std::string& reason);
  // For the log, unless there has been a flood.
  void warn(const std::string& message);

  config::Rig& rig() { return rig_; }
  Feedback& feedback() { return feedback_; }

 private:
  void reply(const Peer& sender, const config::Message& message) const;
  void carry_out(const Peer& sender, const config::Message& message);
  bool carry_out_own(const Peer& sender, const config::Message& message);
  void carry_out_on_tree(const Peer& sender, const config::Message& message);
  void release(TimeOfDay due, const std::vector<Timetable::Entry>& entries);
  std::chrono::nanoseconds lead() const;
  void end_notes_of_departed();

  config::Rig& rig_;
  Host host_;
  AllowList allowed_;
  int reply_port_;
  Feedback feedback_;
  Timetable timetable_;
  HeldNotes held_;
  std::set<std::shared_ptr<Link>> departed_;  // whose bundles are still to come
  std::size_t replies_left_ = 0;
  Ration log_lines_{20, std::chrono::seconds(2)};
  std::size_t unlogged_ = 0;
  Ration suggestions_{50, std::chrono::milliseconds(50)};
  config::Watch on_failure_;
};

}  // namespace sackbut::osc

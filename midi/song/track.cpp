#include "midi/song/track.h"

#include <algorithm>
#include <limits>
#include <map>
#include <utility>

namespace sackbut::midi {
namespace {

constexpr std::uint32_t kNeverEnded = std::numeric_limits<std::uint32_t>::max();

// More than any instrument has keys and controllers; it bounds the audio thread's work.
constexpr std::size_t kMostCarried = 512;

std::vector<TimedEvent> with_notes_paired(const std::vector<TimedEvent>& events, double end) {
  std::vector<TimedEvent> paired;
  paired.reserve(events.size());
  std::map<float, int> depths;
  const auto lift = [&](double seconds, float pitch) {
    paired.push_back({seconds, {0, Type::note_off, 0, pitch, 0}});
  };
  for (auto [seconds, event] : events) {
    event.frame = 0;
    event.channel = 0;
    if (event.type == Type::note_on && ++depths[event.number] > 1) lift(seconds, event.number);
    if (event.type == Type::note_off) {
      const auto depth = depths.find(event.number);
      if (depth == depths.end() || --depth->second > 0) continue;
      depths.erase(depth);
    }
    paired.push_back({seconds, event});
  }
  for (const auto& [pitch, depth] : depths) lift(end, pitch);
  return paired;
}

bool is_controller(const Event& event, int first, int last) {
  return event.type == Type::control && event.number >= static_cast<float>(first) &&
         event.number <= static_cast<float>(last);
}

// Whether an event leaves anything behind that a jump past it has to make up for.
bool lasts(const Event& event) {
  if (is_controller(event, cc::kAllSoundOff, cc::kPolyMode)) {
    return event.number == cc::kResetControllers;
  }
  return event.type != Type::note_off && event.type != Type::key_pressure;
}

// Data entry means nothing without the parameter number before it. Only RPN 0, the bend range, is
// chased, and it keeps its two selecting events in force with it.
void keep_selectors(std::span<const TimedEvent> events, std::span<std::uint32_t> ended_by) {
  std::uint32_t coarse = kNeverEnded;
  std::uint32_t fine = kNeverEnded;
  for (std::uint32_t i = 0; i < events.size(); ++i) {
    const Event& event = events[i].event;
    if (event.type != Type::control) continue;
    if (is_controller(event, cc::kNrpnFine, cc::kRpn)) {
      const bool zero = event.number >= cc::kRpnFine && event.value == 0;
      (event.number == cc::kRpn ? coarse : fine) = zero ? i : kNeverEnded;
    }
    const bool enters = event.number == cc::kDataEntry || event.number == cc::kDataEntryFine;
    if (!enters || coarse == kNeverEnded || fine == kNeverEnded) continue;
    for (const std::uint32_t selector : {coarse, fine})
      ended_by[selector] = std::max(ended_by[selector], ended_by[i]);
  }
}

}  // namespace

Track::Track(std::vector<TimedEvent> events, double length) : length_(length) {
  Score score{.events = std::move(events), .length = length};
  sort_by_time(score);
  events_ = with_notes_paired(score.events, score.length);
  notes_ = std::ranges::count(events_, Type::note_on, [](auto& timed) { return timed.event.type; });
  find_endings();
  keep_selectors(events_, ended_by_);
  find_carried();
}

double Track::end() const noexcept {
  return events_.empty() ? length_ : std::max(length_, events_.back().seconds);
}

void Track::find_endings() {
  ended_by_.resize(events_.size());
  std::map<std::pair<Type, float>, std::uint32_t> latest;
  for (std::uint32_t i = 0; i < events_.size(); ++i) {
    const Event& event = events_[i].event;
    const bool is_note = event.type == Type::note_on || event.type == Type::note_off;
    const std::pair key{is_note ? Type::note_on : event.type,
                        is_note || event.type == Type::control ? event.number : 0};
    if (const auto found = latest.find(key); found != latest.end()) {
      ended_by_[found->second] = i;
      latest.erase(found);
    }
    if (!lasts(event)) continue;
    ended_by_[i] = kNeverEnded;
    latest[key] = i;
  }
}

void Track::find_carried() {
  std::vector<std::uint32_t> in_force;
  for (std::uint32_t i = 0; i < events_.size(); ++i) {
    if (i % kStretch == 0) {
      std::erase_if(in_force, [&](std::uint32_t earlier) { return ended_by_[earlier] < i; });
      in_force.resize(std::min(in_force.size(), kMostCarried));
      carried_.push_back(in_force);
    }
    in_force.push_back(i);
  }
}

}  // namespace sackbut::midi

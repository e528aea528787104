#include "config/tasks/preloader.h"

#include <algorithm>
#include <utility>

namespace sackbut::config {

void Preloader::expect(const std::vector<std::vector<Preload>>& sounds) {
  const auto unwanted = std::make_shared<Parts>(std::exchange(ready_, {}));
  wanted_.clear();
  // Only one of the sounds comes next, so they share what they have in common.
  std::map<std::string, int> provided;
  for (const std::vector<Preload>& sound : sounds) {
    std::map<std::string, int> needed;
    for (const Preload& part : sound) {
      if (++needed[part.key] <= provided[part.key]) continue;
      ++provided[part.key];
      if (auto made = unwanted->extract(part.key)) {
        ready_.insert(std::move(made));
      } else {
        wanted_.push_back(part);
      }
    }
  }
  // A font can take seconds.
  std::ranges::stable_partition(wanted_,
                                [](const Preload& part) { return part.lane != Lane::font; });
  // Freeing a model has to wait for any that is being built.
  if (!unwanted->empty())
    background_.run({.lane = Lane::build, .work = [unwanted] { unwanted->clear(); }});
  build_next();
}

void Preloader::clear() {
  ++clearings_;
  expect({});
}

// One at a time, so that a build that the player is waiting for comes soon.
void Preloader::build_next() {
  if (building_ || wanted_.empty()) return;
  building_ = true;
  const auto made = std::make_shared<dsp::PreparedFile>();
  background_.run({.lane = wanted_.front().lane,
                   .work =
                       [made, build = wanted_.front().build] {
                         try {
                           *made = build();
                         } catch (const std::runtime_error&) {
                           *made = {};  // the fault is reported when the sound is played
                         }
                       },
                   .ended =
                       [this, made, key = wanted_.front().key, clearings = clearings_] {
                         building_ = false;
                         const auto part = std::ranges::find(wanted_, key, &Preload::key);
                         if (part != wanted_.end() && clearings == clearings_) {
                           wanted_.erase(part);
                           if (made->object) ready_.emplace(key, std::move(*made));
                         } else {
                           background_.run({.lane = Lane::build, .work = [made] { *made = {}; }});
                         }
                         build_next();
                       }});
}

void Preloader::offer_during(const std::function<void()>& change) {
  offering_ = true;
  try {
    change();
  } catch (...) {
    offering_ = false;
    throw;
  }
  offering_ = false;
}

dsp::PreparedFile Preloader::take(const std::string& key) {
  if (!offering_) return {};
  auto made = ready_.extract(key);
  return made ? std::move(made.mapped()) : dsp::PreparedFile();
}

}  // namespace sackbut::config

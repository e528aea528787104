#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "config/tasks/background.h"
#include "dsp/effects/file_parameter.h"

namespace sackbut::config {

// Something that is slow to make: a model, an effect, or a file as an effect plays it.
struct Preload {
  std::string key;                           // the same only where one can stand for the other
  std::function<dsp::PreparedFile()> build;  // it may throw std::runtime_error
  Lane lane = Lane::build;
};

// Makes the parts of a sound before it is asked for, so that changing to it waits for nothing.
class Preloader {
 public:
  explicit Preloader(Background& background) : background_(background) {}

  // The parts of each sound that may come next, the likeliest first. All others are dropped.
  void expect(const std::vector<std::vector<Preload>>& sounds);
  // For when the files have changed.
  void clear();
  bool busy() const { return building_ || !wanted_.empty(); }

  // `take` gives nothing outside this, since whoever names a file by hand wants it read afresh.
  void offer_during(const std::function<void()>& change);
  // Its object is null if the part is not ready.
  dsp::PreparedFile take(const std::string& key);

 private:
  using Parts = std::multimap<std::string, dsp::PreparedFile>;

  void build_next();

  Background& background_;
  std::vector<Preload> wanted_;  // and not yet made
  Parts ready_;
  std::uint64_t clearings_ = 0;
  bool building_ = false, offering_ = false;
};

}  // namespace sackbut::config

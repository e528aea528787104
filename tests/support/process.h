#pragma once

#include <sys/types.h>

#include <functional>
#include <memory>
#include <string>
#include <vector>

namespace sackbut::test {

using Words = std::vector<std::string>;

// Long enough for a sanitizer build on a busy machine. Tests wait for things, and never time them.
constexpr double kPatienceSeconds = 30;

// Polls until `done` holds. False if it never does.
bool eventually(const std::function<bool()>& done, double seconds = kPatienceSeconds);

struct Result {
  int status = 0;  // 128 + the signal, if one ended it
  std::string out, err;
  long peak_kilobytes = 0;
};

// A child that ends with its owner, even if the test crashes. `environment` holds NAME=VALUE.
class Process {
 public:
  explicit Process(const Words& command, const Words& environment = {});
  Process(const Process&) = delete;
  Process& operator=(const Process&) = delete;
  ~Process();

  pid_t id() const { return id_; }
  bool running();
  void signal(int number);
  void write_input(const std::string& text) const;
  void close_input();

  // So far.
  std::string out() const;
  std::string err() const;

  // Kills it when patience runs out.
  Result wait(double seconds = 4 * kPatienceSeconds);
  Result stop();

 private:
  pid_t id_ = -1;
  int input_ = -1, out_ = -1, err_ = -1;
  bool ended_ = false;
  Result result_;
};

Result run(const Words& command, const Words& environment = {});

}  // namespace sackbut::test

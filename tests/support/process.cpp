#include "tests/support/process.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <chrono>
#include <csignal>
#include <fstream>
#include <sstream>
#include <stdexcept>
#include <thread>

namespace sackbut::test {
namespace {

std::string contents_of(int descriptor) {
  std::ostringstream text;
  text << std::ifstream("/proc/self/fd/" + std::to_string(descriptor)).rdbuf();
  return text.str();
}

}  // namespace

bool eventually(const std::function<bool()>& done, double seconds) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(seconds);
  while (!done()) {
    if (std::chrono::steady_clock::now() > deadline) return false;
    std::this_thread::sleep_for(std::chrono::milliseconds(4));
  }
  return true;
}

Process::Process(const Words& command, const Words& environment)
    : out_(memfd_create("out", MFD_CLOEXEC)), err_(memfd_create("err", MFD_CLOEXEC)) {
  Words words{"/usr/bin/env"};
  words.insert(words.end(), environment.begin(), environment.end());
  words.insert(words.end(), command.begin(), command.end());
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t index = 0; index < words.size(); ++index) arguments[index] = words[index].data();

  std::array<int, 2> input{};
  if (pipe2(input.data(), O_CLOEXEC) == 0) id_ = fork();
  if (id_ < 0) throw std::runtime_error("cannot start " + command.front());
  if (id_ == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, nullptr);
    std::signal(SIGINT, SIG_DFL);  // a shell's background jobs ignore it
    dup2(input[0], STDIN_FILENO);
    dup2(out_, STDOUT_FILENO);
    dup2(err_, STDERR_FILENO);
    execv(arguments[0], arguments.data());
    _exit(127);
  }
  close(input[0]);
  input_ = input[1];
}

Process::~Process() {
  stop();
  close(out_);
  close(err_);
}

bool Process::running() {
  int status = 0;
  rusage usage{};
  if (!ended_ && wait4(id_, &status, WNOHANG, &usage) == id_) {
    ended_ = true;
    result_ = {WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status), out(), err(),
               usage.ru_maxrss};
  }
  return !ended_;
}

void Process::signal(int number) {
  if (running()) kill(id_, number);
}

void Process::write_input(const std::string& text) const {
  if (write(input_, text.data(), text.size()) != std::ssize(text))
    throw std::runtime_error("cannot write to the child");
}

void Process::close_input() {
  if (input_ >= 0) close(input_);
  input_ = -1;
}

std::string Process::out() const { return contents_of(out_); }

std::string Process::err() const { return contents_of(err_); }

Result Process::wait(double seconds) {
  const auto ended = [this] { return !running(); };
  if (!eventually(ended, seconds)) {
    signal(SIGKILL);
    eventually(ended);
  }
  close_input();
  return result_;
}

Result Process::stop() {
  signal(SIGTERM);
  return wait(kPatienceSeconds);
}

Result run(const Words& command, const Words& environment) {
  Process process(command, environment);
  process.close_input();
  return process.wait();
}

}  // namespace sackbut::test

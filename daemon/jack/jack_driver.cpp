#include "daemon/jack/jack_driver.h"

#include <sched.h>

#include <cmath>
#include <csignal>
#include <thread>
#include <utility>

#include "daemon/console/log.h"

namespace sackbut::daemon {
namespace {

using namespace std::chrono_literals;

constexpr auto kRetryEvery = 200ms;
constexpr auto kRewireEvery = 1s;  // JACK does not tell of a new alias
constexpr auto kRefusalWait = 3s;  // a killed daemon's name is freed a little after its death
constexpr auto kReadPriorityEvery = 500ms;
constexpr auto kStalledAfter = 2s;
constexpr auto kLongestAnswer = 20s;
constexpr std::size_t kLongestName = 63;
constexpr std::uint64_t kGraphCycles = 2;  // until a change that was told of is surely in force

bool has_realtime_priority(pid_t thread) {
  const int policy = thread != 0 ? sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK : SCHED_OTHER;
  return policy == SCHED_FIFO || policy == SCHED_RR;
}

std::string milliseconds_text(double seconds) {
  return config::to_text(config::Argument(std::round(seconds * 1e5) / 100)) + " ms";
}

}  // namespace

JackDriver::JackDriver(config::EngineController& controller, const config::Settings& settings,
                       Poller& poller)
    : controller_(controller),
      poller_(poller),
      name_(settings.name),
      server_(settings.jack_server),
      wiring_(name_) {
  if (name_.size() > kLongestName || name_.find(':') != std::string::npos) {
    throw config::Error("JACK takes no name with a colon or of more than 63 bytes, such as " +
                        config::in_quotes(name_));
  }
  use_rules(settings);
  midi_.pass_through(controller.tree().value("/midi/thru") != 0);
  midi_.pass_clock(controller.tree().value("/tempo/send_clock") == 0);
  thru_watch_ = controller.tree().changed.add([this](const config::Node& node) {
    if (node.address == "/midi/thru") midi_.pass_through(node.value != 0);
    if (node.address == "/tempo/send_clock") midi_.pass_clock(node.value == 0);
  });
  panic_watch_ = controller.panicked.add([this] { midi_.end_passed_notes(); });
}

JackDriver::~JackDriver() {
  closing_ = true;
  worker_.finish();
  client_.reset();
  controller_.stop();
}

void JackDriver::use_rules(const config::Settings& settings) {
  wiring_.use_rules(settings.connections, settings.connect);
  next_try_ = {};
}

void JackDriver::poll() {
  worker_.poll();
  if (!fatal_.empty()) throw config::Error(fatal_);
  if (running_) {
    for (const GraphEvent& event : client_->take_events()) follow(event);
    check_rate();
    if (!lost_) update_status();
    end_hanging_notes();
  }
  if (busy_since_) return;
  // The first sound is made with the models and captures, and not before them.
  if (loading_) return controller_.background().is_loading() ? void() : activate();
  if (lost_) return leave();
  if (Clock::now() < next_try_) return;
  next_try_ = Clock::now() + (running_ ? kRewireEvery : kRetryEvery);
  running_ ? rewire() : join();
}

void JackDriver::ask_server(std::function<void()> job, config::Worker::Done done) {
  busy_since_ = Clock::now();
  const auto undisturbed = [job = std::move(job)] {
    // libjack takes an interrupted call for a failure, and its threads inherit this mask.
    sigset_t signals;
    sigemptyset(&signals);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP}) sigaddset(&signals, signal);
    pthread_sigmask(SIG_BLOCK, &signals, nullptr);
    job();
  };
  worker_.run(undisturbed, [this, done = std::move(done)](const std::string& error) {
    busy_since_.reset();
    if (!closing_) done(error);
  });
}

void JackDriver::join() {
  const auto open = [this] {
    if (JackHandle handle = open_jack(name_, server_)) {
      client_ = std::make_unique<JackClient>(std::move(handle), poller_);
    }
  };
  ask_server(open, [this](const std::string& error) {
    if (error.empty()) {
      refused_since_.reset();
      if (client_) return start_engine();
      complaint_.clear();
      rate_ = 0;
      if (!std::exchange(settled_, true)) log_info(summary());
    } else if (!refused_since_) {
      refused_since_ = Clock::now();
    } else if (Clock::now() - *refused_since_ > kRefusalWait) {
      if (has_run_) return complain(error);
      fatal_ = error;
    }
  });
}

void JackDriver::start_engine() {
  try {
    if (rate_ == 0) rate_ = client_->sample_rate();
    controller_.start(rate_);
    loading_ = true;
  } catch (const config::Error& error) {
    give_up(error.what());
  }
}

void JackDriver::activate() {
  loading_ = false;
  ask_server(
      [this, engine = controller_.commands().engine()] { client_->activate(*engine, midi_); },
      [this](const std::string& error) {
        if (!error.empty()) return give_up(error);
        running_ = has_run_ = true;
        complaint_.clear();
        clock_.emplace(rate_);
        poller_.stay_alert();
        last_cycle_at_ = Clock::now();
        next_try_ = {};
      });
}

void JackDriver::give_up(const std::string& reason) {
  complain(reason);
  lost_ = true;
  rate_ = 0;
}

void JackDriver::leave() {
  if (running_) log_longest_cycle();
  running_ = lost_ = false;
  cycles_ = 0;
  dismiss_at_cycle_ = unstrand_at_cycle_ = announce_at_cycle_ = std::nullopt;
  controller_.status() = {.xruns = controller_.status().xruns};
  ask_server([this] { client_.reset(); },
             [this](const std::string&) {
               controller_.stop();
               midi_.strand_notes();
               next_try_ = Clock::now() + (complaint_.empty() ? 0s : kRewireEvery);
             });
}

void JackDriver::complain(const std::string& message) {
  settled_ = true;
  if (std::exchange(complaint_, message) != message) log_error(message);
}

void JackDriver::follow(const GraphEvent& event) {
  if (lost_) return;
  switch (event.kind) {
    case GraphEvent::Kind::connected:
      if (event.link.from == name_ + ":midi_out") unstrand_at_cycle_ = cycles_in(kGraphCycles);
      if (event.link.from == name_ + ":midi_out" || event.link.to == name_ + ":midi_in")
        announce_at_cycle_ = cycles_in(kGraphCycles);
      return wiring_.connected(event.link);
    case GraphEvent::Kind::disconnected:
      if (event.link.to == name_ + ":midi_in") dismiss_at_cycle_ = cycles_in(kGraphCycles);
      return wiring_.disconnected(event.link, event.when);
    case GraphEvent::Kind::port_came:
      next_try_ = {};
      return wiring_.port_came(event.link.from);
    case GraphEvent::Kind::port_went:
      if (wiring_.has({event.link.from, name_ + ":midi_in"})) {
        dismiss_at_cycle_ = cycles_in(kGraphCycles);
      }
      return wiring_.port_went(event.link.from, event.when);
    case GraphEvent::Kind::server_went:
      log_warning("the JACK server has gone; waiting for it to come back");
      lost_ = true;
      rate_ = 0;
      return wiring_.server_went(event.when);
  }
}

// Another rate needs another engine. The rate is kept for it, because PipeWire would again report
// the one that was asked for.
void JackDriver::check_rate() {
  if (lost_ || client_->cycle().readings().cycles == 0) return;
  const jack_nframes_t rate = client_->sample_rate();
  if (std::exchange(rate_, rate) == rate) return;
  log_info("the server runs at " + std::to_string(rate) + " Hz; joining again at that rate");
  lost_ = true;
  wiring_.server_went(Clock::now());
}

// The choice is made between two jobs, so that it knows of all that the user has just done.
void JackDriver::rewire() {
  if (!wiring_.has_wishes()) return;
  const auto ports = std::make_shared<std::vector<PortInfo>>();
  ask_server([this, ports] { *ports = client_->ports(); },
             [this, ports](const std::string&) {
               if (lost_) return;
               const Wiring::Changes changes = wiring_.plan(*ports);
               if (changes.make.empty() && changes.drop.empty()) return;
               const auto connect = [this, changes] {
                 for (const Link& link : changes.make) {
                   if (client_->connect(link))
                     log_info("connected " + link.from + " to " + link.to);
                 }
                 for (const Link& link : changes.drop) {
                   if (client_->disconnect(link))
                     log_info("disconnected " + link.from + " from " + link.to);
                 }
               };
               ask_server(connect, [](const std::string&) {});
             });
}

std::uint64_t JackDriver::cycles_in(std::uint64_t count) const {
  return client_->cycle().readings().cycles + count;
}

// JACK merges all that is connected to midi_in, so nobody knows which notes were whose.
void JackDriver::end_hanging_notes() {
  const auto due = [this](std::optional<std::uint64_t>& cycle) {
    return cycle && *cycle <= cycles_ && std::exchange(cycle, std::nullopt);
  };
  if (due(unstrand_at_cycle_)) midi_.end_stranded_notes();
  if (due(announce_at_cycle_)) controller_.midi_connected.emit();
  if (!due(dismiss_at_cycle_) && !midi_.take_lost_keyboard()) return;
  for (std::uint8_t channel = 0; channel < midi::kChannels; ++channel) {
    controller_.commands().post(dsp::ReleaseSource{midi::Source{channel}});
  }
  midi_.end_passed_notes();
}

void JackDriver::update_status() {
  const CycleReadings& readings = client_->cycle().readings();
  config::Status& status = controller_.status();
  status.xruns += client_->take_xruns();
  const std::uint64_t cycles = readings.cycles;
  if (std::exchange(cycles_, cycles) == cycles) return;
  last_cycle_at_ = Clock::now();
  const int period = static_cast<int>(readings.period);
  const bool changed = period != status.period;
  status.jack = true;
  status.sample_rate = static_cast<int>(rate_);
  status.period = period;
  status.latencies = client_->latencies();
  status.load = std::min<float>(readings.load, 1);
  if (changed || last_cycle_at_ - priority_read_at_ > kReadPriorityEvery) {
    priority_read_at_ = last_cycle_at_;
    status.realtime = has_realtime_priority(readings.thread);
  }
  settled_ = true;
  if (changed) log_info(summary());
}

void JackDriver::fade_out() {
  if (!running_ || lost_) return;
  client_->cycle().fade_out();
  while (!client_->cycle().readings().faded_out && healthy()) {
    std::this_thread::sleep_for(2ms);
    update_status();
  }
  log_longest_cycle();
}

void JackDriver::log_longest_cycle() const {
  const CycleReadings& readings = client_->cycle().readings();
  log_info("the longest cycle took " + milliseconds_text(readings.longest_work) +
           " of processor time and " + milliseconds_text(readings.longest_wait) +
           " by the clock; xruns: " + std::to_string(controller_.status().xruns));
}

bool JackDriver::healthy() const {
  if (busy_since_ && Clock::now() - *busy_since_ > kLongestAnswer) return false;
  return !running_ || Clock::now() - last_cycle_at_ < kStalledAfter;
}

std::string JackDriver::summary() const {
  const config::Status& status = controller_.status();
  if (!healthy()) return "the JACK server has stalled";
  if (!complaint_.empty()) return complaint_;
  if (!status.jack) {
    return "waiting for a JACK server" + (server_.empty() ? "" : " called " + server_);
  }
  return "running under JACK at " + std::to_string(status.sample_rate) + " Hz, " +
         std::to_string(status.period) + " frames a period" +
         (status.realtime ? "" : ", without real-time priority");
}

std::optional<std::uint64_t> JackDriver::frame_at(std::chrono::system_clock::time_point time) {
  if (!controller_.status().jack || client_->freewheeling()) return std::nullopt;
  const std::chrono::duration<double> ahead = time - std::chrono::system_clock::now();
  const double seconds = monotonic_seconds() + ahead.count() - client_->cycle().readings().origin;
  return clock_->frame_at(time, seconds * rate_);
}

}  // namespace sackbut::daemon

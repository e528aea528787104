#include "config/looper/looper_section.h"

#include <unistd.h>

#include <algorithm>
#include <utility>

#include "config/control/engine_controller.h"
#include "dsp/core/outbox.h"

namespace sackbut::config {
namespace {

using dsp::Frames;
using dsp::Loop;

// How long the control thread may be held up before a take misses anything.
constexpr double kInputQueueSeconds = 4;

std::size_t memory_limit(const Tree& tree) {
  static const auto machine = static_cast<std::size_t>(sysconf(_SC_PHYS_PAGES)) *
                              static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  return std::min(static_cast<std::size_t>(tree.value("/looper/memory_limit")) << 20, machine / 2);
}

}  // namespace

std::string loop_address(std::size_t loop) { return "/looper/" + std::to_string(loop + 1); }

bool LooperSection::taking() const { return std::ranges::any_of(loops_, &Loop::taking); }

std::size_t LooperSection::room() const {
  const std::size_t limit = memory_limit(controller_.tree());
  return limit - std::min(limit, dsp::LoopChunk::bytes_in_use());
}

// Frees spare undo steps until there is room for so many bytes. False if there still is none.
bool LooperSection::make_room(std::size_t bytes) {
  while (room() < bytes) {
    if (!std::ranges::any_of(loops_, &Loop::forget_a_step)) return false;
  }
  return true;
}

std::size_t LooperSection::room_for_a_file() {
  make_room(memory_limit(controller_.tree()) / 4);
  return room();
}

// Enough to close it.
std::size_t LooperSection::room_for_a_take() const {
  return static_cast<std::size_t>(2 * controller_.sample_rate()) * 2 * sizeof(float) +
         4 * dsp::LoopChunk::kBytes;
}

std::string LooperSection::limit_text() const {
  return "the loops have reached their limit of " +
         std::to_string(memory_limit(controller_.tree()) >> 20) + " MB";
}

Frames LooperSection::now() const {
  return static_cast<Frames>(controller_.commands().readings().frame.load());
}

dsp::RoundTrip LooperSection::round_trip() const {
  const Tree& tree = controller_.tree();
  const PortLatencies& ports = controller_.status().latencies;
  const auto source = static_cast<dsp::LoopSource>(static_cast<int>(tree.value("/looper/source")));
  const int capture = std::max(source != dsp::LoopSource::input ? ports.mic : 0,
                               source != dsp::LoopSource::mic ? ports.input : 0);
  const Frames extra =
      dsp::whole_frames(tree.value("/looper/extra_latency"), controller_.sample_rate());
  // One of the two converters lies on a keyboard's way too.
  return {capture + ports.output + extra, ports.midi + ports.output + extra / 2};
}

// A press answers what the player hears, which left the engine a round trip ago.
Frames LooperSection::press_frame() const {
  const CommandQueue& commands = controller_.commands();
  if (commands.pressed_at() == 0 && commands.due() != 0) return static_cast<Frames>(commands.due());
  const auto arrived = static_cast<Frames>(commands.pressed_at());
  return (arrived != 0 ? arrived : now()) - round_trip().midi;
}

// A message without a time of its own may count a little later: so that a stopped loop is heard
// from its very start, and so that the first recording of all has a lead-in for its seam.
Frames LooperSection::press_frame_for(std::size_t index) {
  const Loop& loop = loops_.at(index);
  const bool untimed = controller_.commands().message_frame() == 0;
  const Frames delay =
      untimed ? round_trip().midi + dsp::LoopFade(controller_.sample_rate()).frames() : 0;
  Frames& take_delay = notes_.at(index).take_delay;
  if (!loop.open()) take_delay = now() - listens_since_ < delay ? delay : 0;
  return press_frame() + (loop.audio() && !loop.running() ? delay : take_delay);
}

void LooperSection::record(std::size_t index) {
  const Loop& loop = loops_.at(index);
  if (!loop.taking() && (loop.running() || !loop.audio())) {
    if (loop.audio() && loop.audio()->sample_rate() != controller_.sample_rate() &&
        controller_.sample_rate() > 0)
      throw Error("the loop is still being converted to the server's rate");
    if (!make_room(2 * room_for_a_take()))
      throw Error(limit_text() + "; clear one, or raise /looper/memory_limit");
  }
  // One step from the first loop to the second.
  const bool begins = !loop.taking() && !loop.audio();
  for (std::size_t other = 0; other < dsp::kLoops; ++other) {
    const Loop& first = loops_.at(other);
    if (begins && sync() != dsp::LoopSync::off && first.open() && grid_for(first).spacing == 0)
      press(other, &Loop::play);
  }
  press(index, &Loop::record);
}

void LooperSection::press(std::size_t index, Press action) {
  Loop& loop = loops_.at(index);
  if (action != &Loop::record && !loop.taking() && !loop.audio()) return;
  if (controller_.commands().engine() == nullptr && action != &Loop::stop)
    throw Error("there is no sound while the JACK server is away");
  listen();
  const bool was_open = loop.open(), was_running = loop.running();
  const dsp::LoopGrid grid = grid_for(loop);
  (loop.*action)(press_frame_for(index), grid);
  if (was_open && loop.audio() && sets_tempo(loop)) set_tempo_from(loop);
  const bool leads =
      sync() == dsp::LoopSync::bar || controller_.tree().value("/looper/set_tempo") != 0;
  if (leads && !was_running && loop.running() && !grid.origin && first_loop(&loop, true) == nullptr)
    align_beat(loop.origin());
  send_plans();
}

void LooperSection::step(std::size_t index, bool (Loop::*move)(), std::string_view if_none) {
  const bool moved = (loops_.at(index).*move)();
  send_plans();
  if (!moved) throw Error(std::string(if_none));
}

void LooperSection::replace(std::size_t index, dsp::SharedLoop audio) {
  if (audio) listen();
  loops_.at(index).replace(std::move(audio));
  send_plans();
}

// From here on the engine passes the source on, and so a press can count for a moment now past.
void LooperSection::listen() {
  used_ = true;
  const double rate = controller_.sample_rate();
  if (input_ || rate == 0) return;
  input_ = std::make_shared<dsp::LoopInputQueue>(
      static_cast<std::size_t>(kInputQueueSeconds * rate) / dsp::kMaxBlock);
  listens_since_ = now();
  history_ = std::make_unique<dsp::InputHistory>(rate);
  for (Loop& loop : loops_) loop.use_history(history_.get());
  CommandQueue& commands = controller_.commands();
  const std::uint64_t due = commands.due();
  commands.schedule(0);
  commands.post(dsp::InstallLoopInput{new dsp::LoopInput(input_)});
  commands.schedule(due);
}

void LooperSection::engine_starts() {
  aligned_until_ = 0;
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    loops_.at(index).start(controller_.sample_rate(), notes_.at(index).phase);
    notes_.at(index).checked_at = 0;
  }
  if (used_) listen();
  send_plans();
}

// The next engine starts them all together, from the top of the first.
void LooperSection::engine_stops() {
  if (!input_) return;
  take_input();
  for (Loop& loop : loops_) loop.end_take();
  const Loop* first = first_loop(nullptr, true);
  for (std::size_t index = 0; index < dsp::kLoops && first != nullptr; ++index) {
    const Loop& loop = loops_.at(index);
    if (!loop.audio()) continue;
    const Frames top = now() - dsp::wrapped(now() - first->origin(), first->length());
    notes_.at(index).phase = static_cast<double>(dsp::wrapped(top - loop.origin(), loop.length())) /
                             static_cast<double>(loop.length());
  }
  for (Loop& loop : loops_) loop.use_history(nullptr);
  input_.reset();
  history_.reset();
}

void LooperSection::poll() {
  if (!input_) return;
  take_input();
  for (std::size_t index = 0; index < dsp::kLoops; ++index) keep_to_bar(index);
  send_plans();
}

void LooperSection::take_input() {
  history_->set_latency(round_trip(), controller_.tree().value("/looper/source") != 0);
  // After a hold-up there may be more than the history holds.
  const auto at_once = static_cast<std::size_t>(controller_.sample_rate() / 4) / dsp::kMaxBlock;
  for (std::size_t left = input_->waiting(); left > 0; --left, input_->pop()) {
    if (!history_->continues_with(input_->front())) end_takes("the machine was too busy to record");
    history_->add(input_->front());
    if (left % at_once == 0) advance_takes();
  }
  advance_takes();
}

void LooperSection::advance_takes() {
  if (!taking()) return;
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    Loop& loop = loops_.at(index);
    loop.advance();
    const Frames longest = dsp::whole_frames(dsp::kLongestLoopSeconds, controller_.sample_rate());
    if (!loop.open() || loop.position(history_->end()) < longest) continue;
    loop.end_take();
    controller_.failed.emit(loop_address(index) + "/record",
                            "a loop lasts 20 minutes at the most; it is closed and plays on");
  }
  if (taking() && !make_room(room_for_a_take())) end_takes(limit_text());
}

void LooperSection::end_takes(const std::string& reason) {
  for (std::size_t index = 0; index < dsp::kLoops; ++index) {
    if (!loops_.at(index).taking()) continue;
    loops_.at(index).end_take();
    controller_.failed.emit(loop_address(index) + "/record",
                            reason + "; the loop is closed, and keeps what was played up to there");
  }
}

void LooperSection::send_plans() {
  if (controller_.commands().engine() == nullptr) return;
  for (std::uint8_t index = 0; index < dsp::kLoops; ++index) {
    convert(index);
    if (auto plan = loops_.at(index).take_plan())
      controller_.commands().post(dsp::InstallLoop{index, plan.release()});
  }
}

// Undo steps keep their rate until they are wanted.
void LooperSection::convert(std::size_t index) {
  const dsp::SharedLoop audio = loops_.at(index).audio();
  const double rate = controller_.sample_rate();
  if (!audio || audio->sample_rate() == rate || notes_.at(index).converting) return;
  notes_.at(index).converting = true;
  const auto result = std::make_shared<dsp::SharedLoop>();
  const auto work = [audio, rate, result] {
    *result = std::make_shared<dsp::LoopAudio>(resampled_loop(*audio, rate));
  };
  const auto done = [this, index, audio, result] {
    notes_.at(index).converting = false;
    loops_.at(index).exchange(audio, std::move(*result));
  };
  controller_.background().run(
      {.address = loop_address(index), .lane = Lane::song, .work = work, .done = done});
}

}  // namespace sackbut::config

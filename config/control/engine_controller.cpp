#include "config/control/engine_controller.h"

#include "config/control/chain_section.h"
#include "config/control/kernels.h"
#include "config/control/synth_section.h"
#include "config/control/tracker_section.h"
#include "dsp/core/key.h"
#include "dsp/engine/engine.h"

namespace sackbut::config {

EngineController::EngineController(Folders folders, dsp::Isa assembly)
    : folders_(std::move(folders)), assembly_(assembly), files_(folders_.data) {
  on_task_fault_ =
      background_.failed.add([this](const std::string& address, const std::string& reason) {
        failed.emit(address, reason);
      });
  tree_.add_folder("/synth", "The four synths");
  for (std::uint8_t index = 0; index < dsp::kSynths; ++index) {
    add_section<SynthSection>(*this, index);
    add_section<ChainSection>(*this, index, "This synth's own effects");
  }
  tree_.add_folder("/generator", "A test tone");
  add_table(tree_, commands_, "/generator", dsp::kGeneratorParameters, {dsp::Part::generator});
  add_section<ChainSection>(*this, dsp::kMasterChain, "The pedalboard");
  tree_.add_folder("/fx/send", "The reverb that the synths and the microphone share");
  add_table(tree_, commands_, "/fx/send", dsp::send_parameters(), {dsp::Part::send});
  add_section<TrackerSection>(tree_, commands_);
  tree_.add_folder("/key", "The key that snapping and harmonies keep to");
  add_table(tree_, commands_, "/key", dsp::kKeyParameters, {dsp::Part::key});
  tree_.add_folder("/tempo", "The one tempo of the recorder, the effects and the LFOs");
  add_table(tree_, commands_, "/tempo", dsp::kTempoParameters, {dsp::Part::tempo});
  tree_.add_folder("/mic", "The sound of mic_in");
  tree_.add_folder("/input", "The sound of in_l and in_r");
  add_table(tree_, commands_, "", dsp::kLiveInputParameters, {dsp::Part::inputs});
  add_section<ChainSection>(*this, dsp::kMicChain, "The microphone's own effects");
  add_section<ChainSection>(*this, dsp::kInputChain, "The input's own effects");
  tree_.add_folder("/looper", "Four loops of sound, after the pedalboard");
  add_table(tree_, commands_, "/looper", dsp::kLooperParameters, {dsp::Part::looper, dsp::kLoops});
  for (std::uint8_t loop = 0; loop < dsp::kLoops; ++loop) {
    add_table(tree_, commands_, "/looper/" + std::to_string(loop + 1), dsp::kLoopParameters,
              {dsp::Part::looper, loop});
  }
  add_table(tree_, commands_, "", dsp::kMasterParameters, {dsp::Part::master});
  add_kernels(tree_, commands_, assembly_);
  add_file_lists();
}

EngineController::~EngineController() { stop(); }

void EngineController::add_file_lists() {
  for (const dsp::FileParameter* kind : file_kinds()) {
    FolderListing& list = file_lists_.emplace_back(background_, Lane::read,
                                                   [this, kind] { return files_.names(*kind); });
    tree_.add_folder("/files", "What the effects and instruments can load");
    tree_.add_reading("/files/" + std::string(kind->folder), "s*",
                      "The built-in names, and the files in the folder of this name",
                      [&list] { return list.read(); });
  }
}

dsp::Isa EngineController::isa_of(std::string_view effect) const {
  return tree_.value("/kernel/" + std::string(effect)) != 0 ? assembly_ : dsp::Isa::c;
}

double EngineController::sample_rate() const {
  return commands_.engine() != nullptr ? commands_.engine()->sample_rate() : 0;
}

std::vector<Preload> EngineController::preloads_for(std::span<const Message> values) {
  std::vector<Preload> parts;
  if (commands_.engine() == nullptr) return parts;
  for (const auto& section : sections_) section->add_preloads(values, parts);
  return parts;
}

dsp::Engine& EngineController::start(double sample_rate) {
  if (sample_rate < dsp::kMinSampleRate || sample_rate > dsp::kMaxSampleRate) {
    throw Error("a sample rate of " + to_text(Argument(sample_rate)) + " Hz is outside " +
                to_text(Argument(dsp::kMinSampleRate)) + " to " +
                to_text(Argument(dsp::kMaxSampleRate)));
  }
  stop();
  commands_.use(std::make_shared<dsp::Engine>(sample_rate));
  for (const auto& section : sections_) {
    try {
      section->engine_starts();
    } catch (const std::runtime_error& error) {
      failed.emit("/status/jack", error.what());
    }
  }
  for (const Node* node : tree_.leaves()) {
    if (node->apply && !node->shapes) node->apply(node->performed ? node->setting : node->value);
    if (node->performed) tree_.reflect(node->address, node->setting);
  }
  flush();
  return *commands_.engine();
}

void EngineController::stop() {
  if (commands_.engine() == nullptr) return;
  receive_reports();
  for (const auto& section : sections_) section->engine_stops();
  commands_.use(nullptr);
}

void EngineController::poll() {
  receive_reports();
  for (const auto& section : sections_) section->poll();
  background_.poll([this] { settle(); });
  flush();
}

void EngineController::settle() {
  for (const auto& section : sections_) section->settle();
}

void EngineController::flush() {
  settle();
  commands_.flush();
  background_.renew_patience();
}

void EngineController::finish_tasks() {
  background_.stop([this] { settle(); });
}

void EngineController::receive_reports() {
  if (commands_.engine() == nullptr) return;
  dsp::Outbox& outbox = commands_.engine()->outbox();
  for (std::size_t left = outbox.reports.waiting(); left > 0; --left) {
    const dsp::Report report = outbox.reports.front();
    outbox.reports.pop();
    for (const auto& section : sections_) section->receive(report);
    reported.emit(report);
  }
  if (!outbox.releases.has_any() || freeing_) return;
  // Freeing a model has to wait for any that is being built.
  freeing_ = true;
  background_.run(
      {.lane = Lane::build,
       .work = [engine = commands_.share_engine()] { engine->outbox().releases.empty(); },
       .ended = [this] { freeing_ = false; }});
}

}  // namespace sackbut::config

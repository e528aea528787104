#include "config/rig.h"

#include "config/effects_section.h"
#include "config/kernels.h"
#include "config/learn_section.h"
#include "config/preset_section.h"
#include "config/song_exporter.h"
#include "config/song_library.h"
#include "config/song_section.h"
#include "config/synth_section.h"
#include "config/tracker_section.h"
#include "dsp/engine.h"

namespace sackbut::config {

Rig::Rig(Folders folders, dsp::Isa assembly) : folders_(std::move(folders)), assembly_(assembly) {
  tree_.add_folder("/synth", "The four synths");
  for (std::uint8_t index = 0; index < dsp::kSynths; ++index) {
    add_section<SynthSection>(tree_, mailbox_, index, folders_.waves.string());
  }
  tree_.add_folder("/generator", "A test tone");
  add_table(tree_, mailbox_, "/generator", dsp::kGeneratorParameters, {dsp::Part::generator});
  add_section<EffectsSection>(tree_, mailbox_, [this](std::string_view type) {
    return tree_.value("/kernel/" + std::string(type)) != 0 ? assembly_ : dsp::Isa::c;
  });
  add_section<TrackerSection>(tree_, mailbox_);
  add_table(tree_, mailbox_, "", dsp::kMasterParameters, {dsp::Part::master});
  add_kernels(tree_, mailbox_, assembly_);
  presets_ = &add_section<PresetSection>(*this);
  tree_.add_folder("/midi", "The MIDI ports");
  learn_ = &add_section<LearnSection>(*this);
  tree_.add_parameter("/midi/thru", dsp::toggle("thru", false, "Passes midi_in on to midi_out"),
                      nullptr);
  tree_.add_action("/panic", "Ends every note and tail", [this] { mailbox_.post(dsp::Panic{}); });
  song_ = &add_section<SongSection>(*this);
  songs_ = &add_section<SongLibrary>(*this);
  exports_ = &add_section<SongExporter>(*this);
  add_readings(tree_, mailbox_, status_, assembly_);
}

Rig::~Rig() {
  stop();
  worker_.finish();
}

dsp::Engine& Rig::start(double sample_rate) {
  if (sample_rate < dsp::kMinSampleRate || sample_rate > dsp::kMaxSampleRate) {
    throw Error("a sample rate of " + to_text(Argument(sample_rate)) + " Hz is outside " +
                to_text(Argument(dsp::kMinSampleRate)) + " to " +
                to_text(Argument(dsp::kMaxSampleRate)));
  }
  stop();
  mailbox_.use(std::make_unique<dsp::Engine>(sample_rate));
  for (const auto& section : sections_) {
    try {
      section->engine_starts();
    } catch (const std::runtime_error& error) {
      failed.tell("/status/jack", error.what());
    }
  }
  for (const Node* node : tree_.leaves()) {
    if (node->apply && !node->shapes)
      node->apply(node->performed ? node->parameter.initial : node->value);
    if (node->performed) tree_.reflect(node->address, node->parameter.initial);
  }
  mailbox_.flush();
  return *mailbox_.engine();
}

void Rig::stop() {
  if (mailbox_.engine() == nullptr) return;
  receive_reports();
  for (const auto& section : sections_) section->engine_stops();
  mailbox_.use(nullptr);
}

void Rig::poll() {
  receive_reports();
  for (const auto& section : sections_) section->poll();
  worker_.poll();
  mailbox_.flush();
}

void Rig::receive_reports() {
  if (mailbox_.engine() == nullptr) return;
  dsp::Outbox& outbox = mailbox_.engine()->outbox();
  for (std::size_t left = outbox.reports.waiting(); left > 0; --left) {
    const dsp::Report report = outbox.reports.front();
    outbox.reports.pop();
    for (const auto& section : sections_) section->receive(report);
    reported.tell(report);
  }
  outbox.bin.empty();
}

}  // namespace sackbut::config

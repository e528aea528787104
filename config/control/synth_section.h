#pragma once

#include <memory>

#include "config/control/chain_words.h"
#include "config/control/section.h"
#include "config/control/sound_font_loader.h"
#include "dsp/instruments/models.h"
#include "dsp/synth/patch.h"
#include "dsp/synth/synth_parameters.h"

namespace sackbut::config {

class EngineController;

// The model that a value of /synth/N/instrument stands for; null for the other instruments.
const dsp::ModelType* model_of(float choice);
bool is_sound_font(float choice);

// /synth/N, with the instrument that it plays.
class SynthSection final : public Section {
 public:
  SynthSection(EngineController& controller, std::uint8_t index);

  void engine_starts() override;
  void engine_stops() override;
  void settle() override;
  void add_preloads(std::span<const Message> values, std::vector<Preload>& parts) override;
  void receive(const dsp::Report& report) override;

 private:
  void add_instrument_table(const std::string& folder, std::span<const dsp::Parameter> table,
                            float owner);
  void overrule_with(const std::string& address, dsp::SourceValue value);
  void add_requests();
  void play(midi::Type type, double number, double value);
  void check_waves(const dsp::ModelType* model) const;
  void change_instrument(float choice);
  void change_patch();
  void build_sound_font();
  void install(std::unique_ptr<dsp::Patch> patch);
  void stop_holding();
  void fall_back();
  bool plays_what_is_chosen() const {
    return build_ == Build::none && choice_ == installed_choice_;
  }
  void forget_held(std::uint16_t parameter);
  const dsp::ModelType* chosen_model() const { return model_of(choice_); }
  std::size_t voices() const;
  std::string address_of_instrument_parameter(std::size_t index) const;

  EngineController& controller_;
  Tree& tree_;
  CommandQueue& commands_;
  std::uint8_t index_;
  std::string address_;
  SoundFontLoader font_;
  float choice_ = 0;
  std::size_t slots_ = 0;  // of the patch that was asked for last
  // While a model is being built, the old instrument plays. What came with the change waits for the
  // new one. So do notes from OSC, but not for a font, which can take seconds.
  enum class Build : std::uint8_t { none, wanted, running } build_ = Build::none;
  std::uint64_t builds_ = 0;  // how many were asked for
  bool building_ = false;
  bool has_waves_ = true;
  float installed_choice_ = 0;
  std::vector<dsp::Command> held_;
  Subscription on_panic_;
  std::uint8_t serial_ = 0;
};

}  // namespace sackbut::config

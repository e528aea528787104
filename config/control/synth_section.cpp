#include "config/control/synth_section.h"

#include <algorithm>
#include <utility>

#include "config/control/engine_controller.h"
#include "dsp/engine/engine.h"
#include "dsp/synth/analog.h"
#include "dsp/synth/sound_font_parameters.h"

namespace sackbut::config {
namespace {

constexpr std::size_t kSpareSlots = 4;  // for stolen voices to fade in

const dsp::Parameter& instrument_parameter() {
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all{"analog"};
    for (const dsp::ModelType& type : dsp::model_types()) all.push_back(type.name);
    all.emplace_back("soundfont");
    return all;
  }();
  static const dsp::Parameter parameter = [] {
    auto choice = dsp::choice("instrument", names, 0,
                              "The analog voice, a modelled instrument or a SoundFont");
    choice.past_travel = 1;
    return choice;
  }();
  return parameter;
}

// A fader that raises `voices` would otherwise rebuild a model at every step.
std::size_t slots_for(std::size_t voices) { return std::bit_ceil(voices) + kSpareSlots; }

std::unique_ptr<dsp::Patch> make_patch(const dsp::ModelType* model, double rate, std::size_t slots,
                                       const Path& waves) {
  auto patch = std::make_unique<dsp::Patch>();
  patch->model = model;
  if (model != nullptr) {
    patch->instrument = dsp::make_model(*model, rate, slots, waves.string());
    patch->parameters = model->controls;
    patch->controllers = model->controllers;
  } else {
    patch->instrument = std::make_unique<dsp::Analog>(rate);
    patch->parameters = dsp::kAnalogParameters;
    patch->controllers = dsp::kAnalogControllers;
  }
  return patch;
}

std::string patch_key(const dsp::ModelType& model, double rate, std::size_t slots) {
  return "model " + std::string(model.name) + ' ' + to_text({rate, static_cast<int>(slots)});
}

}  // namespace

bool is_sound_font(float choice) { return choice == instrument_parameter().max; }

const dsp::ModelType* model_of(float choice) {
  if (choice == 0 || is_sound_font(choice)) return nullptr;
  return &dsp::model_types()[static_cast<std::size_t>(choice) - 1];
}

SynthSection::SynthSection(EngineController& controller, std::uint8_t index)
    : controller_(controller),
      tree_(controller.tree()),
      commands_(controller.commands()),
      index_(index),
      address_(synth_address(index)),
      font_(controller, address_ + "/soundfont", [this] {
        if (is_sound_font(choice_)) change_patch();
      }) {
  Tree& tree = tree_;
  Node& instrument = tree.add_parameter(address_ + "/instrument", instrument_parameter(),
                                        [this](float choice) { change_instrument(choice); });
  instrument.shapes = true;
  instrument.prepare = [this](float choice) { check_waves(model_of(choice)); };

  constexpr std::uint16_t kCount = dsp::kSynthParameters.size();
  for (std::uint16_t each = 0; each < kCount; ++each) {
    const dsp::Parameter& parameter = dsp::kSynthParameters.at(each);
    tree.add_parameter(address_ + '/' + std::string(parameter.name), parameter,
                       [this, each](float value) {
                         const dsp::SetParameter set{{dsp::Part::synth, index_}, each, value};
                         forget_held(each);
                         if (build_ != Build::wanted) return commands_.post(set);
                         held_.emplace_back(set);
                       });
  }
  Node& channel = *tree.find(address_ + "/channel");
  channel.value = channel.parameter.initial = static_cast<float>(index + 1);
  Node& voice_count = *tree.find(address_ + "/voices");
  voice_count.apply = [this, send = voice_count.apply](float count) {
    send(count);
    if (slots_ > 0 && slots_for(voices()) > slots_) change_patch();
  };
  add_instrument_table(address_, dsp::kAnalogParameters, 0);
  font_.add_addresses();
  add_instrument_table(address_ + "/soundfont", dsp::kSoundFontParameters,
                       instrument_parameter().max);
  using enum dsp::SourceValue;
  for (const auto& [name, value] : {std::pair{"/expression", expression},
                                    {"/bend_range", bend_range},
                                    {"/lfo/wheel", wheel_range},
                                    {"/glide", glide},
                                    {"/level", level}})
    overrule_with(address_ + name, value);
  add_requests();
  on_panic_ = controller.panicked.add([this] {
    std::erase_if(held_, [](const dsp::Command& each) {
      return std::holds_alternative<dsp::PlayEvent>(each);
    });
  });
}

void SynthSection::overrule_with(const std::string& address, dsp::SourceValue value) {
  tree_.find(address)->overrule = [this, value] {
    commands_.post(dsp::SetParameter{
        {dsp::Part::source_values, index_}, static_cast<std::uint16_t>(value), 0});
  };
}

// The analog voice and the SoundFont keep their values while another instrument plays.
void SynthSection::add_instrument_table(const std::string& folder,
                                        std::span<const dsp::Parameter> table, float owner) {
  add_table(tree_, commands_, folder, table, {dsp::Part::instrument, index_});
  for (const dsp::Parameter& parameter : table) {
    Node& node = *tree_.find(folder + '/' + std::string(parameter.name));
    node.apply = [this, owner, send = node.apply](float value) {
      if (choice_ == owner && plays_what_is_chosen()) send(value);
    };
  }
  const dsp::ModelType* model = model_of(owner);
  if (model == nullptr) return;
  for (const auto& [controller, value] :
       {std::pair{midi::cc::kModWheel, dsp::SourceValue::model_wheel},
        {dsp::kAftertouchController, dsp::SourceValue::model_pressure}}) {
    if (const auto index = dsp::control_for(model->controllers, controller))
      overrule_with(folder + '/' + std::string(table[*index].name), value);
  }
}

void SynthSection::add_requests() {
  const auto within = [](const Argument& argument, double low, double high) {
    return std::clamp(std::get<double>(argument), low, high);
  };
  tree_.add_request(address_ + "/note", "ff",
                    "Pitch and velocity, both 0 to 127; velocity 0 ends the note",
                    [=, this](const Arguments& given) {
                      const double velocity = within(given[1], 0, 127);
                      play(velocity > 0 ? midi::Type::note_on : midi::Type::note_off,
                           within(given[0], 0, 127), velocity);
                    });
  tree_.add_request(
      address_ + "/cc", "ff", "A MIDI controller's number, and its value from 0 to 127",
      [=, this](const Arguments& given) {
        play(midi::Type::control, std::round(within(given[0], 0, 9999)), within(given[1], 0, 127));
      });
  Node& bend = tree_.add_request(address_ + "/bend", "f", "", [=, this](const Arguments& given) {
    play(midi::Type::bend, 0, within(given[0], -1, 1));
  });
  bend.parameter = dsp::number("bend", -1, 1, 0, dsp::Unit::none, dsp::Taper::linear,
                               "The pitch wheel, from -1 to 1");
  tree_.add_request(address_ + "/gesture", "ff",
                    "A pointer's x and y, both 0 to 1; its speed becomes expression",
                    [=, this](const Arguments& given) {
                      play(midi::Type::gesture, within(given[0], 0, 1), within(given[1], 0, 1));
                    });
}

void SynthSection::play(midi::Type type, double number, double value) {
  const dsp::PlayEvent event{
      index_,
      {0, type, index_, static_cast<float>(number), static_cast<float>(value)},
      commands_.player()};
  if (build_ == Build::none || is_sound_font(choice_)) return commands_.post(event);
  held_.emplace_back(event);
}

std::size_t SynthSection::voices() const {
  return static_cast<std::size_t>(tree_.value(address_ + "/voices"));
}

// Without STK's wave files, a model that needs them is refused at once, before anything changes.
void SynthSection::check_waves(const dsp::ModelType* model) const {
  if (model != nullptr && commands_.engine() != nullptr && !has_waves_)
    make_patch(model, controller_.sample_rate(), 1, controller_.folders().waves);
}

void SynthSection::change_instrument(float choice) {
  if (is_sound_font(choice_) && !is_sound_font(choice)) font_.unload();
  choice_ = choice;
  const std::string folder = address_ + "/model";
  tree_.remove(folder);
  if (chosen_model() != nullptr) {
    tree_.add_folder(folder, chosen_model()->help);
    add_instrument_table(folder, chosen_model()->controls, choice);
  }
  change_patch();
  tree_.reshaped.emit(address_);
}

void SynthSection::change_patch() {
  if (commands_.engine() == nullptr) return;
  ++builds_;
  font_.cancel();
  if (is_sound_font(choice_) || (chosen_model() != nullptr && controller_.background().started())) {
    build_ = Build::wanted;
  } else {
    install(make_patch(chosen_model(), controller_.sample_rate(), slots_for(voices()),
                       controller_.folders().waves));
  }
}

void SynthSection::add_preloads(std::span<const Message> values, std::vector<Preload>& parts) {
  const auto value = [&](const std::string& name) {
    const dsp::Parameter& parameter = tree_.find(address_ + name)->parameter;
    const Arguments* given = value_among(values, address_ + name);
    return given != nullptr ? exact_value(given->front(), parameter) : parameter.initial;
  };
  const std::size_t slots = slots_for(static_cast<std::size_t>(value("/voices")));
  if (is_sound_font(value("/instrument"))) parts.push_back(font_.preload(values, slots));
  const dsp::ModelType* model = model_of(value("/instrument"));
  if (model == nullptr) return;
  const double rate = controller_.sample_rate();
  parts.push_back(
      {patch_key(*model, rate, slots), [model, rate, slots, waves = controller_.folders().waves] {
         return dsp::PreparedFile{make_patch(model, rate, slots, waves)};
       }});
}

// One build at a time, so that a fader swept across the instruments leaves no queue of them.
void SynthSection::settle() {
  if (build_ != Build::wanted) return;
  if (is_sound_font(choice_)) return build_sound_font();
  auto ready = controller_.preloader().take(
      patch_key(*chosen_model(), controller_.sample_rate(), slots_for(voices())));
  if (ready.object)
    return install(std::unique_ptr<dsp::Patch>(static_cast<dsp::Patch*>(ready.object.release())));
  if (building_) return;
  build_ = Build::running;
  building_ = true;
  slots_ = slots_for(voices());
  const auto patch = std::make_shared<std::unique_ptr<dsp::Patch>>();
  Task task{
      .address = address_ + "/instrument",
      .lane = Lane::build,
      .work = [patch, model = chosen_model(), rate = controller_.sample_rate(), slots = slots_,
               waves =
                   controller_.folders().waves] { *patch = make_patch(model, rate, slots, waves); },
      .done =
          [this, patch, build = builds_] {
            if (build == builds_) install(std::move(*patch));
          },
      .ended =
          [this, build = builds_] {
            building_ = false;
            if (build == builds_ && build_ != Build::none) fall_back();
          }};
  try {
    controller_.background().run(std::move(task));
  } catch (const std::runtime_error& error) {
    controller_.background().report(address_ + "/instrument", error.what());
  }
}

// Without its font the instrument stays chosen, so that naming another file is all that it takes.
void SynthSection::build_sound_font() {
  build_ = Build::running;
  slots_ = slots_for(voices());
  // Notes that waited for a model must not end after those that now pass them.
  for (const dsp::Command& command : std::exchange(held_, {})) {
    std::holds_alternative<dsp::PlayEvent>(command) ? commands_.post(command)
                                                    : held_.push_back(command);
  }
  font_.build(slots_, [this, slots = slots_](std::unique_ptr<dsp::Patch> patch) {
    patch ? install(std::move(patch)) : stop_holding();
    slots_ = slots;  // FluidSynth may have given fewer
  });
}

void SynthSection::install(std::unique_ptr<dsp::Patch> patch) {
  for (std::size_t index = 0; index < patch->parameters.size(); ++index) {
    const Node& node = *tree_.find(address_of_instrument_parameter(index));
    patch->instrument->set(index, node.performed ? node.setting : node.value);
  }
  slots_ = patch->instrument->slots();
  installed_choice_ = choice_;
  patch->serial = ++serial_;
  commands_.post(dsp::InstallPatch{index_, patch.release()});
  stop_holding();
}

void SynthSection::stop_holding() {
  build_ = Build::none;
  for (const dsp::Command& command : std::exchange(held_, {})) commands_.post(command);
}

// The model could not be built, so the tree goes back to what is playing.
void SynthSection::fall_back() {
  stop_holding();
  tree_.set(address_ + "/instrument", installed_choice_);
}

void SynthSection::forget_held(std::uint16_t parameter) {
  std::erase_if(held_, [&](const dsp::Command& each) {
    const auto* set = std::get_if<dsp::SetParameter>(&each);
    return set != nullptr && set->index == parameter;
  });
}

void SynthSection::engine_starts() {
  std::error_code ignored;
  has_waves_ = std::filesystem::exists(controller_.folders().waves / "sinewave.raw", ignored);
  slots_ = 0;
  installed_choice_ = 0;
  check_waves(chosen_model());
  change_patch();
}

void SynthSection::engine_stops() {
  ++builds_;
  font_.cancel();
  build_ = Build::none;
  held_.clear();
}

std::string SynthSection::address_of_instrument_parameter(std::size_t index) const {
  if (is_sound_font(choice_))
    return address_ + "/soundfont/" + std::string(dsp::kSoundFontParameters[index].name);
  return chosen_model() != nullptr
             ? address_ + "/model/" + std::string(chosen_model()->controls[index].name)
             : address_ + '/' + std::string(dsp::kAnalogParameters[index].name);
}

void SynthSection::receive(const dsp::Report& report) {
  const auto* change = std::get_if<dsp::ParameterChanged>(&report);
  if (change == nullptr || change->target.unit != index_) return;
  if (change->target.part == dsp::Part::synth) {
    if (!change->performed) forget_held(change->index);
    const std::string_view name = dsp::kSynthParameters[change->index].name;
    tree_.reflect(address_ + '/' + std::string(name), change->value, change->performed);
  } else if (change->target.part == dsp::Part::instrument && change->target.instance == serial_ &&
             plays_what_is_chosen()) {
    tree_.reflect(address_of_instrument_parameter(change->index), change->value, change->performed);
  } else {
    return;
  }
  if (!change->performed)
    commands_.overrule({{change->target.part, index_}, change->index, change->value});
}

}  // namespace sackbut::config

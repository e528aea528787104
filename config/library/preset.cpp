#include "config/library/preset.h"

#include <algorithm>

#include "config/control/chain_words.h"
#include "dsp/core/command.h"

namespace sackbut::config {
namespace {

bool holds_a_value(const Node& node) {
  return node.stored &&
         (node.role == Role::parameter || node.role == Role::words || node.role == Role::file);
}

Arguments default_of(const Node& node) {
  if (node.role == Role::file) return {std::string(node.file->initial)};
  return {node.role == Role::words ? Argument("")
                                   : argument_for(node.parameter.initial, node.parameter)};
}

std::vector<const Node*> values_in(const Tree& tree, const std::string& section) {
  std::vector<const Node*> nodes = tree.leaves(section);
  std::erase_if(nodes, [&](const Node* node) {
    return !holds_a_value(*node) || section_of(node->address) != section_of(section);
  });
  return nodes;
}

// Only what differs, so that a sound that is playing is not disturbed.
std::vector<Message> changes_for(const Preset& preset, const Tree& tree,
                                 std::span<const std::string> kept) {
  std::vector<Message> changes;
  for (const std::string& section : preset.sections) {
    for (const Node* node : values_in(tree, section)) {
      const auto holds = [&](const std::string& folder) {
        return is_within(node->address, folder);
      };
      if (std::ranges::any_of(kept, holds) || std::ranges::any_of(preset.keep, holds)) continue;
      const auto given = std::ranges::find(preset.values, node->address, &Message::address);
      const Arguments wanted = given != preset.values.end() ? given->arguments : default_of(*node);
      // A file that was missing is tried again.
      if (node->performed || wanted != node->current() || node->role == Role::file)
        changes.push_back({node->address, wanted});
    }
  }
  return changes;
}

// What the preset says below one folder, as if it stood below another.
Preset moved(const Preset& preset, const std::string& from, const std::string& to) {
  Preset result{.name = preset.name, .sections = {to}};
  for (const auto& [address, arguments] : preset.values) {
    if (is_within(address, from))
      result.values.push_back({to + address.substr(from.size()), arguments});
  }
  for (const std::string& address : preset.keep) {
    if (is_within(address, from)) result.keep.push_back(to + address.substr(from.size()));
  }
  return result;
}

}  // namespace

std::vector<std::string> sound_sections() {
  std::vector<std::string> sections;
  for (std::size_t index = 0; index < dsp::kSynths; ++index)
    sections.push_back(synth_address(index));
  sections.insert(sections.end(), {"/generator", "/fx", "/mic/fx", "/input/fx", "/tracker"});
  return sections;
}

std::vector<std::string> sections_to_save(const Tree& tree) {
  auto sections = sound_sections();
  if (!capture(tree, {"/key"}).values.empty()) sections.emplace_back("/key");
  return sections;
}

std::vector<std::string> all_sections() {
  auto sections = sound_sections();
  sections.insert(sections.end(),
                  {"/key", "/mic", "/input", "/master", "/kernel", "/midi", "/tempo", "/looper"});
  return sections;
}

std::string_view section_of(std::string_view address) {
  static const std::vector<std::string> sections = all_sections();
  std::string_view innermost;
  for (const std::string& section : sections) {
    if (section.size() > innermost.size() && is_within(address, section)) innermost = section;
  }
  return innermost;
}

Preset capture(const Tree& tree, std::vector<std::string> sections) {
  Preset preset{.sections = std::move(sections)};
  for (const bool shaping : {true, false}) {
    for (const std::string& section : preset.sections) {
      for (const Node* node : values_in(tree, section)) {
        if (node->shapes != shaping) continue;
        const Arguments value = node->performed
                                    ? Arguments{argument_for(node->setting, node->parameter)}
                                    : node->current();
        if (value != default_of(*node)) preset.values.push_back({node->address, value});
      }
    }
  }
  return preset;
}

void apply_preset(const Preset& preset, Tree& tree, std::span<const std::string> kept) {
  for (const auto& [address, arguments] : changes_for(preset, tree, kept)) {
    const Node& node = *tree.find(address);
    if (node.prepare) node.prepare(exact_value(arguments.front(), node.parameter));
  }
  // Asked afresh in each pass, because the first adds and removes nodes.
  for (const bool shaping : {true, false}) {
    for (const auto& [address, arguments] : changes_for(preset, tree, kept)) {
      const Node* node = tree.find(address);
      if (node == nullptr || node->shapes != shaping) continue;
      if (node->role == Role::words) {
        node->write(arguments);
      } else if (node->role == Role::file) {
        node->restore(to_text(arguments));
      } else {
        tree.set(address, exact_value(arguments.front(), node->parameter));
      }
    }
  }
}

Preset first_synth_as(const Preset& preset, std::size_t synth) {
  for (std::size_t index = 0; index < dsp::kSynths; ++index) {
    const std::string from = synth_address(index);
    if (std::ranges::count(preset.sections, from) > 0)
      return moved(preset, from, synth_address(synth));
  }
  throw Error("that preset has no synth in it");
}

Preset pedalboard_as(const Preset& preset, const std::string& chain) {
  std::vector<std::string> chains = {chain, "/fx", "/input/fx", "/mic/fx"};
  for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) chains.push_back(chain_address(synth));
  std::erase_if(chains, [&](const std::string& each) {
    return std::ranges::count(preset.sections, section_of(each)) == 0;
  });
  if (chains.empty()) throw Error("that preset has no effects in it");
  const auto with_effects = std::ranges::find_if(chains, [&](const std::string& each) {
    const auto order = std::ranges::find(preset.values, each + "/chain", &Message::address);
    return order != preset.values.end() && !to_text(order->arguments).empty();
  });
  Preset pedalboard =
      moved(preset, with_effects != chains.end() ? *with_effects : chains[0], chain);
  pedalboard.keep.emplace_back("/fx/send");  // it belongs to the synths
  return pedalboard;
}

}  // namespace sackbut::config

#include "config/song/channel_routes.h"

#include <algorithm>
#include <bitset>
#include <optional>

#include "config/control/synth_section.h"
#include "config/library/preset.h"
#include "dsp/synth/sound_font_parameters.h"
#include "midi/system.h"

namespace sackbut::config {
namespace {

constexpr std::uint8_t kDrumChannel = 9;
const std::string kDrumInstrument = "drummer";

using SynthSet = std::bitset<dsp::kSynths>;

// STK's scores use channel 10 as any other.
bool is_general_midi(const midi::Score& score) {
  return score.is_midi_file || std::ranges::any_of(score.events, [](const midi::TimedEvent& timed) {
           return timed.event.type == midi::Type::program ||
                  is_controller(timed.event, midi::cc::kSystemReset);
         });
}

bool drums_have_a_synth(const Tree& tree) {
  for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) {
    if (tree.value(synth_address(synth) + "/channel") == kDrumChannel + 1) return true;
  }
  return false;
}

// The synths that events of one type reach from the other channels.
SynthSet reached_by(midi::Type type, const midi::Score& score, const dsp::Routes& routes) {
  SynthSet synths;
  for (const auto& [seconds, event] : score.events) {
    if (event.type == type && event.channel != kDrumChannel) synths |= routes.at(event.channel);
  }
  return synths;
}

bool is_kit(const Tree& tree, const std::string& synth) {
  const Node& instrument = *tree.find(synth + "/instrument");
  return is_sound_font(instrument.value) ? tree.value(synth + "/soundfont/bank") == dsp::kDrumBank
                                         : to_text(instrument.current()) == kDrumInstrument;
}

std::optional<std::size_t> find_kit(const Tree& tree, SynthSet changing) {
  for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) {
    const std::string address = synth_address(synth);
    if (is_kit(tree, address) && (!changing[synth] || tree.value(address + "/program_change") == 0))
      return synth;
  }
  return std::nullopt;
}

// The last, and if possible one whose sound nobody has chosen.
std::optional<std::size_t> find_idle(const Tree& tree, SynthSet busy) {
  std::optional<std::size_t> idle;
  for (std::size_t synth = dsp::kSynths; synth-- > 0;) {
    if (busy[synth] || tree.value("/tracker/synth") == static_cast<float>(synth + 1)) continue;
    if (capture(tree, {synth_address(synth)}).values.empty()) return synth;
    if (!idle) idle = synth;
  }
  return idle;
}

// Its place in the mix stays.
void make_kit(Tree& tree, std::size_t synth) {
  const std::string folder = synth_address(synth) + '/';
  tree.set(folder + "instrument",
           exact_value(kDrumInstrument, tree.find(folder + "instrument")->parameter));
  for (const char* name : {"voices", "glide", "transpose", "lfo/pitch"})
    tree.set(folder + name, tree.find(folder + name)->parameter.initial);
}

std::string route_drums(const midi::Score& score, Tree& tree, dsp::Routes& routes) {
  const std::string left_out = "the drums on channel 10 are left out: ";
  const SynthSet busy = reached_by(midi::Type::note_on, score, routes);
  routes[kDrumChannel].reset();
  auto synth = find_kit(tree, busy & reached_by(midi::Type::program, score, routes));
  if (!synth) {
    synth = find_idle(tree, busy);
    if (!synth) return left_out + "no synth is free; set one's channel to 10 to hear them";
    try {
      make_kit(tree, *synth);
    } catch (const std::runtime_error& error) {
      return left_out + error.what();
    }
  }
  // A channel with no notes may still have a program or a pan, which is not for the drums.
  for (SynthSet& synths : routes) synths[*synth] = synths[*synth] && busy[*synth];
  routes[kDrumChannel].set(*synth);
  return "channel 10 plays drums on synth " + std::to_string(*synth + 1);
}

}  // namespace

bool listens_to(const Tree& tree, std::size_t synth, std::uint8_t channel) {
  const auto heard = static_cast<int>(tree.value(synth_address(synth) + "/channel"));
  return heard == 0 || heard == channel + 1;
}

std::vector<std::size_t> synths_playing(const Tree& tree, std::uint8_t channel) {
  std::vector<std::size_t> synths;
  for (std::size_t synth = 0; synth < dsp::kSynths; ++synth) {
    if (listens_to(tree, synth, channel)) synths.push_back(synth);
  }
  if (synths.empty()) synths.push_back(0);
  return synths;
}

std::string stray_notice(std::uint8_t channel) {
  return "no synth listens to channel " + std::to_string(channel + 1) + ", so it plays on synth 1";
}

bool ChannelRoutes::follows_program(const Tree& tree, std::size_t synth,
                                    std::uint8_t channel) const {
  return synths.at(channel)[synth] && listens_to(tree, synth, channel) &&
         (!keeps_kit || channel != kDrumChannel) &&
         tree.value(synth_address(synth) + "/program_change") != 0;
}

ChannelRoutes route_channels(const midi::Score& score, Tree& tree) {
  ChannelRoutes routes;
  std::bitset<midi::kChannels> has_notes;
  for (const auto& [seconds, event] : score.events) {
    if (event.type == midi::Type::note_on) has_notes.set(event.channel);
  }
  for (std::uint8_t channel = 0; channel < midi::kChannels; ++channel) {
    for (const std::size_t synth : synths_playing(tree, channel))
      routes.synths.at(channel).set(synth);
  }
  routes.keeps_kit = is_general_midi(score) && !drums_have_a_synth(tree);
  if (routes.keeps_kit && has_notes[kDrumChannel]) {
    routes.notices.push_back(route_drums(score, tree, routes.synths));
  } else if (routes.keeps_kit) {
    routes.synths[kDrumChannel].reset();
  }
  for (std::uint8_t channel = 0; channel < midi::kChannels; ++channel) {
    for (std::size_t synth = 0; has_notes[channel] && synth < dsp::kSynths; ++synth) {
      if (!routes.synths.at(channel)[synth]) continue;
      routes.playing.insert(synth);
      if (!listens_to(tree, synth, channel) && (!routes.keeps_kit || channel != kDrumChannel))
        routes.notices.push_back(stray_notice(channel));
    }
  }
  return routes;
}

}  // namespace sackbut::config

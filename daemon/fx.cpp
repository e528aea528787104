#include <algorithm>
#include <cmath>
#include <deque>
#include <numeric>

#include "daemon/commands.h"
#include "daemon/offline.h"
#include "daemon/sound_options.h"
#include "daemon/terminal.h"
#include "midi/score/text.h"

namespace sackbut::daemon {
namespace {

constexpr double kNormalPeak = 0.98855;  // -0.1 dBFS

struct ChainOption {
  std::vector<std::string> names;
  std::vector<config::Message> values;
};

// "flanger rate=0.5 mix=1, echo time=300 ms". A type that comes again is its next instance.
ChainOption parse_chain_option(const std::string& text) {
  ChainOption chain;
  const auto is_effect = [](const std::string& word) {
    return std::ranges::any_of(dsp::effect_types(), [&](const dsp::EffectType& type) {
      return word.starts_with(type.name);
    });
  };
  for (const std::string& pedal : config::split(midi::lower_case(text), ",")) {
    bool after_value = false;
    for (const std::string& word : config::split(pedal)) {
      const std::size_t equals = word.find('=');
      if (equals != std::string::npos) {
        if (chain.names.empty())
          throw config::Error("expected the name of an effect before " + config::in_quotes(word));
        chain.values.push_back({"/fx/" + chain.names.back() + '/' + word.substr(0, equals),
                                {word.substr(equals + 1)}});
      } else if (after_value && !is_effect(word)) {
        std::get<std::string>(chain.values.back().arguments.front()) += ' ' + word;
      } else if (word.find_first_of("0123456789") == 0) {
        throw config::Error(config::in_quotes(word) +
                            " stands alone; write a decimal point, and no comma");
      } else {
        std::string name = word;
        for (int instance = 2; std::ranges::count(chain.names, name) > 0; ++instance)
          name = word + std::to_string(instance);
        chain.names.push_back(name);
      }
      after_value = equals != std::string::npos;
    }
  }
  return chain;
}

void apply_chain_option(const std::string& text, config::Tree& tree) {
  std::string place = "--chain";
  try {
    const ChainOption chain = parse_chain_option(text);
    tree.find("/fx/chain")->write({config::joined(chain.names)});
    for (const auto& [address, arguments] : chain.values) {
      place = "--chain: " + config::joined(config::split(address.substr(4), "/"));
      const config::Node* node = tree.find(address);
      if (node == nullptr || node->role != config::Role::parameter) {
        std::vector<std::string> names;
        for (const config::Node* known : tree.leaves(address.substr(0, address.find('/', 4))))
          names.emplace_back(known->name());
        throw config::Error("no such parameter; it has " + config::joined(names, ", "));
      }
      tree.set(address, config::exact_value(arguments.front(), node->parameter));
    }
  } catch (const config::Error& error) {
    throw UsageError(place + ": " + error.what());
  }
}

// One pass of a file through the chain. Each pair of channels has a chain of its own.
class Pedalboard {
 public:
  Pedalboard(const CommandLine& line, const Notify& notify)
      : reader_(line.operands()[0]),
        period_(period_of(line)),
        tail_seconds_(tail_seconds_of(line)),
        split_(line.has("split")) {
    config::Settings presets = with_sound_options(line);
    const config::Settings values{.sets = std::exchange(presets.sets, {})};
    for (std::size_t channel = 0; channel < reader_.channels(); channel += 2) {
      config::Rig& rig = rigs_.emplace_back(config::Folders::of_user(), assembly_for(presets));
      rig.tree().set("/master/limiter", 0);
      apply_sound(presets, rig, notify);
      if (line.has("chain")) apply_chain_option(line.text("chain"), rig.tree());
      apply_sound(
          values, rig, channel == 0 ? notify : [](const std::string&) {});
      const config::Tree& tree = rig.tree();
      copies_ = config::to_text(tree.find("/fx/chain")->current()).empty() &&
                tree.value("/generator/amplitude") == 0 && tree.value("/input/level") == 0 &&
                tree.value("/master/level") == 0 && tree.value("/master/limiter") == 0;
      if (!copies_) start_offline(rig, reader_.rate());
    }
    channels_ = copies_ ? reader_.channels() : std::max<std::size_t>(reader_.channels(), 2);
  }

  AudioFormat format() const {
    const Encoding encoding =
        copies_ ? reader_.encoding() : std::max(reader_.encoding(), Encoding::pcm16);
    const auto tail = static_cast<std::int64_t>(tail_seconds_ * reader_.rate());
    return {reader_.rate(), split_ ? 2 : channels_, encoding, false, reader_.frames() + tail};
  }

  // Returns the warnings.
  std::vector<std::string> run(const std::function<void(std::span<const double>)>& write,
                               const std::string& label) {
    Progress progress(label);
    const std::size_t chunk = period_ * std::max<std::size_t>(4096 / period_, 1);
    for (auto dry = reader_.read(chunk); !dry.empty(); dry = reader_.read(chunk)) {
      write(process(dry));
      progress.show(reader_.share_read());
    }
    std::vector<std::string> warnings = reader_.warnings();
    if (copies_) return warnings;
    const std::vector<double> silence(dsp::kMaxBlock * reader_.channels());
    const auto sounding = [&] {
      progress.show(1);
      return std::ranges::any_of(
          rigs_, [](config::Rig& rig) { return rig.mailbox().engine()->sounding(); });
    };
    const auto make = [&](std::size_t frames) {
      return process(std::span(silence).first(frames * reader_.channels()));
    };
    const std::string cut = ring_out({sounding, make, write, format().channels,
                                      static_cast<double>(reader_.rate()), tail_seconds_});
    if (!cut.empty()) warnings.push_back(cut);
    return warnings;
  }

 private:
  std::span<double> process(std::span<const double> dry) {
    const std::size_t frames = dry.size() / reader_.channels();
    if (copies_) {
      wet_.assign(dry.begin(), dry.end());
    } else {
      wet_.resize(frames * channels_);
      for (std::size_t pair = 0; pair < rigs_.size(); ++pair) process_pair(dry, frames, pair);
    }
    if (!split_) return wet_;
    const auto mono = [](std::span<const double> frame) {
      return std::accumulate(frame.begin(), frame.end(), 0.0) / static_cast<double>(frame.size());
    };
    sides_.resize(2 * frames);
    for (std::size_t frame = 0; frame < frames; ++frame) {
      sides_[2 * frame] = mono(dry.subspan(frame * reader_.channels(), reader_.channels()));
      // From a mono file the left side alone: mixed with the right, a chorus would thin out.
      sides_[2 * frame + 1] = mono(std::span(wet_).subspan(frame * channels_, reader_.channels()));
    }
    return sides_;
  }

  void process_pair(std::span<const double> dry, std::size_t frames, std::size_t pair) {
    const std::size_t inputs = reader_.channels();
    const std::size_t first = 2 * pair;
    const std::size_t second = std::min(first + 1, inputs - 1);
    left_.resize(frames);
    right_.resize(frames);
    for (std::size_t frame = 0; frame < frames; ++frame) {
      left_[frame] = static_cast<float>(dry[frame * inputs + first]);
      right_[frame] = static_cast<float>(dry[frame * inputs + second]);
    }
    run_in_periods(rigs_[pair], {frames, left_.data(), right_.data(), left_.data(), right_.data()},
                   period_);
    for (std::size_t frame = 0; frame < frames; ++frame) {
      wet_[frame * channels_ + first] = left_[frame];
      if (first + 1 < channels_) wet_[frame * channels_ + first + 1] = right_[frame];
    }
  }

  AudioReader reader_;
  std::size_t period_;
  double tail_seconds_;
  bool split_;
  bool copies_ = false;  // the engine's floats would round a 32-bit file
  std::size_t channels_ = 0;
  std::deque<config::Rig> rigs_;
  std::vector<float> left_, right_;
  std::vector<double> wet_, sides_;
};

// A pass of its own, so that nothing has to be kept in memory.
double normalising_gain(const CommandLine& line) {
  double peak = 0;
  const auto measure = [&](std::span<const double> samples) {
    for (const double sample : samples) peak = std::max(peak, std::abs(sample));
  };
  Pedalboard(line, [](const std::string&) {}).run(measure, "Measuring");
  return peak > 0 ? kNormalPeak / peak : 1;
}

int run_fx(const CommandLine& line) {
  require_audio_name(line.operands()[1]);
  Pedalboard pedalboard(line, warn);
  AudioWriter writer(line.operands()[1], with_format_option(line, pedalboard.format()));
  const double gain = line.has("normalize") ? normalising_gain(line) : 1;
  std::vector<double> scaled;
  const auto write = [&](std::span<const double> samples) {
    scaled.resize(samples.size());
    std::ranges::transform(samples, scaled.begin(),
                           [gain](double sample) { return sample * gain; });
    writer.write(scaled);
  };
  std::ranges::for_each(pedalboard.run(write, "Processing"), warn);
  writer.commit();
  if (const std::string clipping = writer.clipping_warning(); !clipping.empty())
    warn(clipping + "; --normalize avoids that");
  return 0;
}

}  // namespace

Command fx_command() {
  return {"fx",
          "IN OUT",
          "Runs an audio file through the effect chain",
          "OUT keeps the rate and sample format of IN, and gains the chain's tail. With no\n"
          "chain it is an exact copy. The limiter is off. IN and OUT may be the same file.",
          "sackbut fx dry.wav wet.wav --chain \"flanger rate=0.5 mix=1, echo time=0.3\"",
          Options{{"chain", "CHAIN", "The effects in order, each with its NAME=VALUE settings"},
                  {"split", "",
                   "Puts the dry sound on the left and the wet on the right, both in mono"},
                  {"normalize", "", "Brings the peak to -0.1 dBFS"}} +
              sound_options() + period_option() + audio_output_options(),
          run_fx};
}

}  // namespace sackbut::daemon

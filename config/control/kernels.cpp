#include "config/control/kernels.h"

#include <algorithm>

#include "dsp/effects/effect.h"
#include "midi/files/text.h"

namespace sackbut::config {
namespace {

constexpr std::array<std::string_view, 2> kKernelChoices = {"c", "asm"};
constexpr const char* kNoAssembly =
    "this build has no assembly for this processor; the C kernels run";

}  // namespace

void add_kernels(Tree& tree, CommandQueue& commands, dsp::Isa assembly) {
  using dsp::KernelFamily;
  tree.add_folder("/kernel", "Whether each hot loop runs in C or in assembly");
  const auto add = [&](std::string_view name, KernelFamily family, std::size_t effect_type,
                       std::string_view help) {
    const auto use = [&commands, assembly, family, effect_type](float choice) {
      commands.post(dsp::UseIsa{family, static_cast<std::uint8_t>(effect_type),
                                choice != 0 ? assembly : dsp::Isa::c});
    };
    const std::string address = "/kernel/" + std::string(name);
    if (Node* shared = tree.find(address)) {  // `filter` and `pitch` name a pedal too
      shared->apply = [use, first = shared->apply](float choice) {
        first(choice);
        use(choice);
      };
      return;
    }
    const bool has_assembly = assembly != dsp::Isa::c;
    Node& node = tree.add_parameter(
        address, dsp::choice(name, kKernelChoices, has_assembly ? 1 : 0, help), use);
    node.prepare = [has_assembly](float choice) {
      if (choice != 0 && !has_assembly) throw Error(kNoAssembly);
    };
  };
  add("oscillator", KernelFamily::oscillator, 0,
      "The kernels of the oscillators and the generator");
  add("filter", KernelFamily::filter, 0, "The kernels of the voice's filters and the filter pedal");
  add("amplifier", KernelFamily::amplifier, 0, "The kernel of the voice's amplifier and envelope");
  add("pitch", KernelFamily::pitch, 0, "The kernels of the tracker and the pitch pedal");
  const auto types = dsp::effect_types();
  for (std::size_t type = 0; type < types.size(); ++type)
    add(types[type].name, KernelFamily::effect, type, "This effect's kernels");
}

dsp::Isa isa_named(std::string_view name) {
  std::vector<std::string> names;
  for (const dsp::Isa isa : dsp::supported_isas()) {
    if (isa == dsp::Isa::c) continue;
    if (dsp::name_of(isa) == midi::lower_case(name)) return isa;
    names.emplace_back(dsp::name_of(isa));
  }
  if (names.empty()) throw Error(kNoAssembly);
  throw Error(in_quotes(name) + " is not an instruction set that runs here; this processor has " +
              joined(names, " and "));
}

}  // namespace sackbut::config

// What goes on each page of the TouchOSC layouts.
#include "osc/touchosc/layout.h"

#include "osc/touchosc/groups.h"
#include "osc/touchosc/looper.h"
#include "osc/touchosc/stage.h"
#include "osc/touchosc/strips.h"

namespace sackbut::osc {
namespace layout {
namespace {

using config::Node;
using config::Tree;

constexpr std::size_t kMostPresets = 132;  // two pages
constexpr std::size_t kMostFonts = 12;

// Two octaves from C3, with the black keys in a row of their own, and a pad for gestures.
void add_keys(LayoutSheet& sheet, const std::string& synth) {
  constexpr int kKey = 56;
  constexpr int kRow = 66;
  const Frame room = sheet.take_room(kWidth - 16, 2 * kRow + 12);
  const Frame pad{room.x + 15 * kKey + 8, kHeight - 2 * kRow, room.width - 15 * kKey - 8,
                  2 * kRow - 3};
  sheet.use(Colour::gray);
  if (!sheet.numbers_only()) {
    sheet.add({.shape = Shape::pad, .frame = pad, .address = synth + "/gesture"});
    sheet.add_text(pad, "play zone");
  }
  for (int pitch = 48, x = room.x; pitch <= 72; ++pitch) {
    const bool black = std::string_view(".#.#..#.#.#.")[pitch % 12] == '#';
    const Frame key{black ? x - kKey / 2 : x, pad.y + (black ? 0 : kRow), kKey - 3, kRow - 3};
    sheet.use(black ? Colour::gray : Colour::yellow);
    sheet.add({.shape = Shape::key, .frame = key, .address = synth + "/note", .pitch = pitch});
    if (pitch % 12 == 0) sheet.add_text(key, 'C' + std::to_string(pitch / 12 - 1));
    if (!black) x += kKey;
  }
}

void add_synth(LayoutSheet& sheet, const Tree& tree, const Node& synth) {
  const auto add_folder = [&](const std::string& title, const std::string& name, Colour colour) {
    sheet.use(colour);
    sheet.add_group(title, settings_in(tree.find(synth.address + '/' + name)));
  };
  const std::string number(synth.name());
  sheet.start_page("Synth " + number);
  for (const auto& oscillator : tree.find(synth.address + "/osc")->children) {
    const std::string name(oscillator->name());
    add_folder("Oscillator " + name, "osc/" + name, Colour::yellow);
  }
  add_folder("Filter", "filter", Colour::green);
  add_folder("LFO", "lfo", Colour::purple);
  add_folder("Amplifier", "amp", Colour::orange);
  sheet.use(Colour::blue);
  const Names output = {"level", "pan", "reverb", "expression", "mute"};
  sheet.add_group("Output", named_in(tree, synth.address, output));
  sheet.add_group("Keys", settings_in(&synth, {"instrument", "level", "pan", "reverb", "expression",
                                               "mute", "gesture_scale"}));
  add_keys(sheet, synth.address);
  if (tree.find(synth.address + "/model") == nullptr) return;
  sheet.start_page("Model " + number);
  add_folder(config::to_text(tree.find(synth.address + "/instrument")->current()), "model",
             Colour::yellow);
  add_keys(sheet, synth.address);
}

void add_sound_fonts(LayoutSheet& sheet, const Tree& tree) {
  sheet.start_page("Fonts");
  int index = 0;
  for (const auto& synth : tree.find("/synth")->children) {
    const std::string folder = synth->address + "/soundfont";
    Nodes nodes = settings_in(tree.find(folder));
    for (const Node* node : named_in(tree, folder, {"name", "file"})) nodes.push_back(node);
    sheet.use(palette_colour(index++));
    sheet.add_group("Synth " + std::string(synth->name()), nodes);
    add_name_buttons(sheet, *tree.find("/files/soundfonts"), folder + "/file", kMostFonts);
  }
}

void add_instruments(LayoutSheet& sheet, const Tree& tree) {
  constexpr int kColumn = 254;
  sheet.start_page("Sounds");
  int x = 8;
  for (const auto& synth : tree.find("/synth")->children) {
    sheet.use(palette_colour(x / kColumn));
    sheet.add_text({x, 4, kColumn - 14, 22}, "Synth " + std::string(synth->name()), 15);
    sheet.add_control({x, 28, kColumn - 14, 700}, *tree.find(synth->address + "/instrument"));
    x += kColumn;
  }
}

void add_tracker(LayoutSheet& sheet, const Tree& tree) {
  sheet.start_page("Tracker", 330);
  sheet.use(Colour::green);
  int x = 8;
  for (const Node* node : named_in(tree, "/tracker", {"note", "cents", "frequency"})) {
    sheet.add_text({x, 16, 330, 22},
                   node->name() == "note" ? "MIDI note" : std::string(node->name()), 15);
    sheet.add_reading({x, 42, 330, 110}, node->address, 48);
    x += 339;
  }
  if (!sheet.numbers_only()) {
    sheet.add(
        {.shape = Shape::meter, .frame = {8, 170, 1008, 70}, .address = "/tracker/cents/norm"});
  }
  sheet.add_text({8, 270, 60, 30}, "mic");
  sheet.add({.shape = Shape::meter, .frame = {72, 270, 944, 30}, .address = "/meter/mic"});
  const Names sending = {"synth", "channel",    "transpose", "velocity",
                         "bend",  "bend_range", "expression"};
  sheet.add_group("Listening", settings_in(tree.find("/tracker"), sending));
  sheet.use(Colour::blue);
  sheet.add_group("Sending", named_in(tree, "/tracker", sending));
  sheet.add_group("Key", settings_in(tree.find("/key")));
}

void add_recorder(LayoutSheet& sheet, const Tree& tree) {
  sheet.start_page("Recorder", 240);
  int x = 8;
  for (const auto& [name, colour] :
       {std::pair{"stop", Colour::gray}, {"play", Colour::green}, {"record", Colour::red}}) {
    sheet.use(colour);
    sheet.add_button({x, 110, 330, 120}, name, std::string("/song/") + name);
    x += 339;
  }
  sheet.use(Colour::yellow);
  x = 8;
  for (const Node* node : named_in(tree, "/song", {"state", "position", "length"})) {
    sheet.add_text({x, 8, 330, 20}, std::string(node->name()));
    sheet.add_reading({x, 30, 330, 70}, node->address, 32);
    x += 339;
  }
  sheet.use(Colour::red);
  for (const auto& track : tree.find("/song/track")->children) {
    const std::string number(track->name());
    Nodes nodes = settings_in(track.get());
    nodes.push_back(tree.find(track->address + "/notes"));
    nodes.push_back(tree.find("/synth/" + number + "/level"));
    sheet.add_group("Track " + number, nodes);
  }
  sheet.use(Colour::yellow);
  sheet.add_group("Song", settings_in(tree.find("/song"), {"stop", "play", "record", "position",
                                                           "new", "loop_start", "loop_end"}));
  sheet.add_group("Tempo", settings_in(tree.find("/tempo")));
}

void add_presets(LayoutSheet& sheet, const Tree& tree) {
  constexpr int kRow = 90;
  sheet.start_page("Presets", kRow + 20);
  sheet.use(Colour::yellow);
  sheet.add_button({8, 8, 240, kRow}, "previous", "/preset/previous");
  sheet.add_reading({256, 8, 512, kRow}, "/preset/current", 32);
  sheet.add_button({776, 8, 240, kRow}, "next", "/preset/next");
  add_name_buttons(sheet, *tree.find("/preset/list"), "/preset/load", kMostPresets);
}

void add_system(LayoutSheet& sheet, const Tree& tree) {
  sheet.start_page("System");
  sheet.use(Colour::blue);
  sheet.add_group("Kernels", settings_in(tree.find("/kernel")));
  sheet.use(Colour::green);
  sheet.add_group("Status", named_in(tree, "/status", {"load", "xruns", "voices", "isa"}));
  sheet.use(Colour::orange);
  sheet.add_group("Test tone", settings_in(tree.find("/generator")));
}

std::vector<Page> pages_for(const Tree& tree, bool numbers_only) {
  LayoutSheet sheet(numbers_only);
  add_stage(sheet, tree);
  for (const auto& synth : tree.find("/synth")->children) add_synth(sheet, tree, *synth);
  for (const auto add : {add_instruments, add_sound_fonts, add_mixer, add_chains, add_tracker,
                         add_looper, add_recorder, add_presets, add_system})
    add(sheet, tree);
  return sheet.pages();
}

}  // namespace
}  // namespace layout

std::function<std::string()> layout_writer(std::string_view extension, const config::Tree& tree) {
  const bool mk1 = extension == ".touchosc";
  if (!mk1 && extension != ".tosc") return nullptr;
  return [mk1, pages = layout::pages_for(tree, mk1)] {
    return mk1 ? layout::touchosc_file(pages) : layout::tosc_file(pages);
  };
}

std::optional<std::string> layout_file(std::string_view extension, const config::Tree& tree) {
  const auto write = layout_writer(extension, tree);
  return write ? std::optional(write()) : std::nullopt;
}

}  // namespace sackbut::osc

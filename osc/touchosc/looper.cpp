#include "osc/touchosc/looper.h"

#include "config/looper/looper_section.h"
#include "osc/touchosc/groups.h"

namespace sackbut::osc::layout {
namespace {

constexpr int kLoopColumn = 254, kLoopWidth = kLoopColumn - 10;

void add_loop(LayoutSheet& sheet, const config::Tree& tree, const std::string& loop, int x) {
  const auto add_row = [&](int y, int height, Names names) {
    const int width = (kLoopWidth + 4) / static_cast<int>(names.size());
    int left = x;
    for (const config::Node* node : named_in(tree, loop, names)) {
      if (node->role == config::Role::action) {
        sheet.add_button({left, y, width - 4, height}, std::string(node->name()), node->address);
      } else {
        sheet.add_control({left, y, width - 4, height}, *node);
      }
      left += width;
    }
  };
  sheet.add_reading({x, 8, kLoopWidth, 56}, loop + "/state", 30);
  sheet.add(
      {.shape = Shape::needle, .frame = {x, 70, kLoopWidth, 36}, .address = loop + "/progress"});
  add_row(110, 64, {"position", "length"});
  add_row(178, 170, {"record"});
  add_row(354, 80, {"play", "stop"});
  add_row(440, 56, {"undo", "redo", "clear"});
  add_row(504, 92, {"level", "pan", "feedback", "reverse"});
}

}  // namespace

void add_looper(LayoutSheet& sheet, const config::Tree& tree) {
  sheet.start_page("Looper", 604);
  for (int index = 0; index < static_cast<int>(dsp::kLoops); ++index) {
    sheet.use(palette_colour(index));
    add_loop(sheet, tree, config::loop_address(index), 8 + index * kLoopColumn);
  }
  sheet.use(Colour::purple);
  Nodes shared = settings_in(tree.find("/looper"));
  shared.push_back(tree.find("/looper/memory"));
  sheet.add_group("All loops", shared);
}

}  // namespace sackbut::osc::layout

#include "osc/touchosc/sheet.h"

#include <algorithm>

#include "config/tree/dispatch.h"

namespace sackbut::osc::layout {
namespace {

using config::Node;
using config::Role;

constexpr int kMargin = 8;
constexpr int kCell = 62;
constexpr int kColumns = (kWidth - 2 * kMargin) / kCell;
constexpr int kLine = 16;
constexpr int kTitleHeight = 24;
constexpr int kCellHeight = 92;
constexpr int kLetterWidth = 6;  // at the size of a caption

Frame inset(Frame frame, int across, int down) {
  return {frame.x + across, frame.y + down, frame.width - 2 * across, frame.height - 2 * down};
}

std::string caption_of(const Node& node) {
  std::string caption(node.name());
  std::ranges::replace(caption, '_', ' ');
  return caption;
}

std::string norm_of(const Node& node) { return node.address + std::string(config::kNormSuffix); }

bool is_selector(const Node& node) {
  return node.role == Role::parameter && node.parameter.kind == dsp::Kind::choice;
}

int columns_for(const Node& node) {
  if (node.role == Role::file) return 4;
  if (node.role == Role::reading && node.name() == "name") return 3;
  std::size_t letters = node.name().size();
  if (is_selector(node)) {
    const auto& choices = node.parameter.choices;
    const auto longest = std::ranges::max(choices, {}, &std::string_view::size);
    letters = std::max(letters, choices.size() * std::max<std::size_t>(longest.size() - 1, 6));
  }
  const int columns = (static_cast<int>(letters) * kLetterWidth + kCell - 1) / kCell;
  return std::clamp(columns, 1, is_selector(node) ? 4 : 2);
}

}  // namespace

void LayoutSheet::start_page(std::string title, int top) {
  title_ = std::move(title);
  part_ = 1;
  pages_.push_back({title_});
  last_ = {0, top, 0, 0};
}

void LayoutSheet::add(Widget widget) {
  if (widget.shape != Shape::label && widget.shape != Shape::value) widget.colour = colour_;
  pages_.back().widgets.push_back(std::move(widget));
}

void LayoutSheet::add_text(Frame frame, std::string text, int size) {
  add({.frame = frame, .text = std::move(text), .text_size = size});
}

void LayoutSheet::add_reading(Frame frame, const std::string& address, int size) {
  add({.frame = frame, .colour = colour_, .address = address, .text = "-", .text_size = size});
}

void LayoutSheet::add_button(Frame frame, const std::string& caption, const std::string& address,
                             std::string sent) {
  add({.shape = Shape::button, .frame = frame, .address = address, .text = std::move(sent)});
  add_text(frame, caption, frame.width > 2 * kCell ? 15 : 11);
}

// A choice's /norm lies within its own equal share of the travel.
void LayoutSheet::add_selector(Frame frame, const Node& node) {
  auto choices = node.parameter.choices;
  // No position reaches these, so each has a button.
  for (int left = node.parameter.past_travel; left > 0; --left) {
    const std::string name(choices.back());
    const int height = frame.height / static_cast<int>(choices.size());
    add_button({frame.x, frame.y, frame.width, height - 2}, name, node.address, name);
    frame = {frame.x, frame.y + height, frame.width, frame.height - height};
    choices = choices.first(choices.size() - 1);
  }
  add({.shape = Shape::selector,
       .frame = frame,
       .address = norm_of(node),
       .position = node.position()});
  const auto count = static_cast<int>(choices.size());
  int index = 0;
  for (const std::string_view name : choices) {
    const Frame across{frame.x + index * frame.width / count, frame.y, frame.width / count,
                       frame.height};
    const Frame up{frame.x, frame.y + (count - 1 - index) * frame.height / count, frame.width,
                   frame.height / count};
    add_text(frame.width > frame.height ? across : up, std::string(name), 10);
    ++index;
  }
}

void LayoutSheet::add_control(Frame frame, const Node& node) {
  const Frame body = inset(frame, 3, kLine + 2);
  if (node.role == Role::action) return add_button(body, caption_of(node), node.address);
  add_text({frame.x, frame.y, frame.width, kLine}, caption_of(node), 11);
  if (node.role == Role::reading || node.role == Role::file)
    return add_reading(body, node.address, 14);
  if (is_selector(node)) return add_selector(body, node);

  Widget control{Shape::fader, body, colour_, norm_of(node)};
  control.position = node.position();
  const bool toggle = node.parameter.kind == dsp::Kind::toggle;
  if (toggle || body.height < 2 * body.width) {
    const int side = std::min(body.width, body.height);
    control.frame = inset(body, (body.width - side) / 2, (body.height - side) / 2);
    control.shape = toggle ? Shape::toggle : Shape::knob;
  }
  add(control);
  if (toggle || numbers_only_) return;
  add({.shape = Shape::value,
       .frame = {frame.x, frame.y + frame.height - kLine, frame.width, kLine},
       .address = node.address,
       .text = config::to_text(node.current()),
       .text_size = 11});
}

Frame LayoutSheet::take_room(int width, int height) {
  Frame room{std::max(kMargin, last_.x + last_.width + kMargin), last_.y, width, height};
  if (room.x + width > kWidth - kMargin) room = {kMargin, last_.y + last_.height, width, height};
  if (room.y + height > kHeight) {
    pages_.push_back({title_ + ' ' + std::to_string(++part_)});
    room = {kMargin, 0, width, height};
  }
  return last_ = room;
}

void LayoutSheet::add_group(const std::string& title, const std::vector<const Node*>& nodes) {
  for (auto first = nodes.begin(); first != nodes.end();) {
    int columns = 0;
    auto end = first;
    while (end != nodes.end() && columns + columns_for(**end) <= kColumns)
      columns += columns_for(**end++);
    const Frame room = take_room(columns * kCell, kTitleHeight + kCellHeight);
    add({.frame = {room.x, room.y + 4, room.width, kTitleHeight - 6},
         .colour = colour_,
         .text = title,
         .text_size = 13});
    for (int x = room.x; first != end; ++first) {
      const int width = columns_for(**first) * kCell;
      add_control({x, room.y + kTitleHeight, width, kCellHeight}, **first);
      x += width;
    }
  }
}

}  // namespace sackbut::osc::layout

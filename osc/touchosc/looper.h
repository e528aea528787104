#pragma once

#include "osc/touchosc/sheet.h"

namespace sackbut::osc::layout {

// A column for each loop, with its state, its position and its buttons.
void add_looper(LayoutSheet& sheet, const config::Tree& tree);

}  // namespace sackbut::osc::layout

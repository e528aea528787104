#include "config/library/preset.h"

#include <algorithm>

#include "config/app/application.h"
#include "config/app/settings.h"
#include "config/app/state.h"
#include "tests/fuzz/fuzz.h"

// A preset that is accepted loads, and what is then saved reads back the same.
int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace sackbut::config;
  using namespace sackbut::test;
  const auto document = unless_refused([&] { return parse_document(as_text(data, size), "fuzz"); });
  if (!document) return 0;
  unless_refused([&] { return parse_settings(**document); });
  if (const auto list = unless_refused([&] { return parse_setlist(**document); }))
    unless_refused([&] { return parse_setlist(*parse_document(write_setlist(*list), "saved")); });
  const auto preset = unless_refused([&] { return parse_preset(**document); });
  if (!preset) return 0;
  Application app;
  apply_preset(*preset, app.tree());
  Preset saved = capture(app.tree(), all_sections());
  saved.name = preset->name;
  // A file has its sections in the tree's order, and a capture in the order asked for.
  require(std::ranges::is_permutation(parse_state(write_preset(saved), "saved").preset.values,
                                      saved.values));
  return 0;
}

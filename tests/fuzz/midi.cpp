#include "tests/fuzz/score.h"

int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace sackbut;
  const auto score = test::unless_refused([&] { return midi::read_midi_file({data, size}); });
  if (score) test::require_sound_score(*score);
  return 0;
}

#pragma once

#include <string>

namespace sackbut::test {

// A small SoundFont of sines, which sound at their key's pitch times `overtone`:
//   0:1 Sine, 0:2 Wide (the right is an octave up), 0:3 Slow (an attack of 0.4 s), 8:1 Octave,
//   128:1 Kit (it rings for seconds, and keys 42 and 46 end one another).
// Compressed, it is an SF3 file.
std::string sine_font(int overtone = 1, bool compressed = false);

}  // namespace sackbut::test

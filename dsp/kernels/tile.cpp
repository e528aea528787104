#include "dsp/kernels/tile.h"

namespace sackbut::dsp {

void sackbut_transpose_c(Tile* tiles, std::size_t frames) noexcept {
  for (std::size_t tile = 0; tile < tiles_for(frames); ++tile) {
    const Tile source = tiles[tile];
    for (std::size_t row = 0; row < kLanes; ++row) {
      for (std::size_t column = 0; column < kLanes; ++column) {
        tiles[tile].at[column][row] = source.at[row][column];
      }
    }
  }
}

}  // namespace sackbut::dsp

#pragma once

#include "engine/block_sums.hpp"

namespace pyfic::merge {

/// A cell under one isometry.
struct TurnedCell {
  const std::int16_t* pixels;
  int height;
  int width;
  /// Its domain under the placement (0, 0).
  int y;
  int x;
};

/// The 2 x 2 sums at every position of an image that wraps, in a plane for each phase.
struct Phases {
  const std::int16_t* planes[4];
  std::ptrdiff_t stride;
  int height;
  int width;
};

// The sums over `count` of the cells, whose domains are moved by (y, x) round the image.
PYFIC_KERNEL(BlockSums sum_cells(const Phases& phases, const TurnedCell* cells, const int* numbers,
                                 std::size_t count, int y, int x))

}  // namespace pyfic::merge

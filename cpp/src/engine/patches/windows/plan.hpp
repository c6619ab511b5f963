#pragma once

#include "engine/patches/windows/sweep.hpp"

namespace pyfic::patches {

/// How to sweep a problem.
struct SweepPlan {
  explicit SweepPlan(const Problem& problem);

  /// 2 for PairCell, 8 for WordCell and 1 otherwise.
  int rows_in_cell = 1;
  /// True if those other cells are floats, not doubles.
  bool uses_floats = false;
  /// From one row of a cell to the next.
  int gap = 0;
  /// True if a centred metric comes from sums of squares and MomentPlanes.
  bool uses_moments = false;
  Strips strips{};
  /// The most rows and columns of patches in a tile, and of offsets in a block.
  Shape tile;
  Shape block;
  double cost = 0;
};

}  // namespace pyfic::patches

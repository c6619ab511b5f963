#pragma once

#include "engine/patches/windows/sweep.hpp"

namespace pyfic::patches {

/// How to sweep a problem.
struct SweepPlan {
  explicit SweepPlan(const Problem& problem);

  /// 2 for PairCell and ShortCell, 8 for WordCell and 1 otherwise.
  int rows_in_cell = 1;
  /// With one row in a cell, whether a cell is a float rather than a double.
  bool uses_floats = false;
  /// The rows of the picture between one sample of a cell and the next; negative if sums are
  /// carried.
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

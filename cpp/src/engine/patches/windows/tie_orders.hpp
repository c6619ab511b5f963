#pragma once

#include <vector>

#include "base/aligned.hpp"
#include "engine/patches/problem.hpp"

namespace pyfic::patches {

/// Makes the TieOrder of a window's sums as a sweep lays them out, and keeps it for the next tile.
class TieOrders {
 public:
  const TieOrder& of(const Rect& offsets, const Problem& problem);

 private:
  Rect offsets_;
  TieOrder order_{};
  AlignedVector<std::int32_t> ranks_;
  AlignedVector<std::int32_t> keys_;
  std::vector<Neighbor> by_rank_;
};

}  // namespace pyfic::patches

#pragma once

#include "workbench/merge/cells.hpp"

namespace pyfic::merge {

/// A set of cells' bounding box, number of pixels and moments, none of which depends on a map.
struct CellTotals {
  Rect box;
  std::int64_t pixels = 0;
  Moments moments;

  void add(const CellTotals& other);
  [[nodiscard]] CollageError collage(const Cells& grid) const {
    return {grid.levels(), pixels, moments};
  }
};

inline Score score(const CollageError& collage, const BlockSums& sums) {
  return collage({sums.sum, sums.squares}, sums.product);
}

struct Trial {
  Placement placement;
  BlockSums sums;
  Score score;
};

/// Cells, and the few best maps found for them. The runners-up matter: the best map of a union
/// is often not the best of either part.
class Region {
 public:
  Region(const Cells& grid, std::vector<int> cells);

  [[nodiscard]] std::span<const int> cells() const { return cells_; }
  [[nodiscard]] const CellTotals& totals() const { return totals_; }
  /// Best first. Empty if no domain fits, or none has been tried.
  [[nodiscard]] std::span<const Trial> trials() const { return trials_; }
  [[nodiscard]] Score best() const;

  /// The region's sums under a placement, reused from its trials if it is among them.
  [[nodiscard]] BlockSums sums(const Placement& placement) const;

  /// Tries the pool's closest placement, and keeps it if it is among the best.
  void consider(const Placement& placement) { consider(grid_->domain(totals_.box, placement)); }
  void consider(const Candidate& domain);

  /// Tries domains at random, near the region and anywhere, then walks downhill from the best.
  void explore(std::uint64_t seed);

 private:
  const Cells* grid_;
  std::vector<int> cells_;
  CellTotals totals_;
  CollageError collage_;
  Placer placer_;
  std::vector<Trial> trials_;
  /// A map none of whose neighbours in the pool is better.
  std::optional<Placement> local_optimum_;
};

}  // namespace pyfic::merge

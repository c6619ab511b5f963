#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <vector>

#include "pyfic/execution.hpp"
#include "pyfic/kdcells.hpp"

namespace pyfic {

/// How hard a query looks.
struct KdEffort {
  /// Each neighbour found is at most 1 + epsilon times as far as the true one of its rank.
  double epsilon = 0;
  /// Stops after this many leaves, of about 20 points each, which voids that guarantee.
  int max_leaves = std::numeric_limits<int>::max();
};

/// Approximate nearest neighbours by Euclidean distance, for float or double points. The cells
/// prune best when a few axes carry most of the variance, as after a DCT.
///
///     const KdTree<float> tree(points, 16);
///     KdTree<float>::Workspace workspace(tree);  // One for each thread.
///     std::array<KdTree<float>::Neighbor, 4> nearest;
///     for (const auto& found : tree.query(vector, nearest, {.epsilon = 2}, workspace)) ...
template <class Real>
class KdTree {
 public:
  struct Neighbor {
    Real squared_distance;
    /// The point's row in the array that the tree was built from.
    std::uint32_t index;
  };

  /// One thread's working memory and running totals.
  struct Workspace : KdCells<Real>::Workspace {
    explicit Workspace(const KdTree& tree) : KdCells<Real>::Workspace(tree.cells_) {}

    std::uint64_t points_measured = 0;
  };

  /// Copies `points`: rows of `dimensions` finite coordinates. There may be none.
  KdTree(std::span<const Real> points, int dimensions, const Execution& execution = {});

  /// Fills `nearest`, closest first, and returns the part filled: all of it, unless the points or
  /// `max_leaves` ran out. Allocates nothing, and gives the same answer on every CPU.
  std::span<Neighbor> query(const Real* point, std::span<Neighbor> nearest, const KdEffort& effort,
                            Workspace& workspace) const;

  [[nodiscard]] std::size_t size() const { return order_.size(); }
  [[nodiscard]] int dimensions() const { return dimensions_; }
  [[nodiscard]] std::size_t bytes() const {
    return cells_.bytes() + order_.size() * sizeof(std::uint32_t) + leaves_.size() * sizeof(Real);
  }

 private:
  int dimensions_;
  std::vector<std::uint32_t> order_;
  KdCells<Real> cells_;
  /// Each leaf's points, axis after axis, so that a vector holds one coordinate of several.
  std::vector<Real> leaves_;
};

extern template class KdTree<float>;
extern template class KdTree<double>;

}  // namespace pyfic

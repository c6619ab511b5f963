#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "pyfic/execution.hpp"

namespace pyfic {

/// The cells of a kd-tree, and the priority search of Arya, Mount, Netanyahu, Silverman and Wu
/// over them. It keeps no coordinates: what a leaf holds is up to its owner. See also KdTree.
template <class Real>
class KdCells {
 public:
  /// A subtree that a search has put off, and the squared distance to its cell.
  struct Branch {
    Real distance;
    std::int32_t child;
  };

  /// One thread's working memory and running totals.
  struct Workspace {
    explicit Workspace(const KdCells& cells) { queue.reserve(cells.leaf_count()); }

    std::vector<Branch> queue;
    std::uint64_t nodes_visited = 0;
  };

  KdCells() = default;

  /// Splits the rows of `points`, which must be finite, until no leaf has over `leaf_size`.
  /// `order` receives the row numbers, leaf after leaf. Nearly all leaves get a multiple of `lanes`
  /// rows, for an owner that reads them as vectors.
  KdCells(std::span<const Real> points, int dimensions, int leaf_size,
          std::vector<std::uint32_t>& order, const Execution& execution = {}, int lanes = 1);

  [[nodiscard]] std::size_t leaf_count() const { return leaf_starts_.size() - 1; }
  /// Where in `order` a leaf's rows start; they end at the next leaf's.
  [[nodiscard]] std::uint32_t leaf_start(std::size_t leaf) const { return leaf_starts_[leaf]; }
  [[nodiscard]] std::size_t bytes() const {
    return nodes_.size() * sizeof(Node) + leaf_starts_.size() * sizeof(std::uint32_t);
  }

  /// Calls visit(leaf), nearest cell first, while the squared distance from `query` to the cell is
  /// below `limit`. Each visit returns the new limit, which must not grow. Allocates nothing.
  template <class Visit>
  void search(const Real* query, Real limit, Workspace& workspace, const Visit& visit) const {
    constexpr auto farther = [](const Branch& a, const Branch& b) {
      return a.distance > b.distance;
    };
    std::vector<Branch>& queue = workspace.queue;
    queue.clear();
    Branch branch{distance_to_root(query), root_};
    while (branch.distance < limit) {
      // Siblings wait here until the leaf has tightened the limit, which spares most the queue.
      std::array<Branch, kMaxDepth> siblings;
      int depth = 0;
      int kept = 0;
      std::int32_t child = branch.child;
      for (; child >= 0; ++depth) {
        const Node& node = nodes_[child];
        const Real value = query[node.axis];
        const Real to_cell = value - std::min(std::max(value, node.low), node.high);
        const Real to_cut = value - node.cut;
        const int side = value >= node.cut ? 1 : 0;
        // The far cell differs from this one along one axis only, so only that term changes.
        const Real distance = branch.distance + (to_cut * to_cut - to_cell * to_cell);
        siblings[kept] = {distance, node.children[1 - side]};
        kept += distance < limit ? 1 : 0;
        child = node.children[side];
      }
      workspace.nodes_visited += depth + 1;
      limit = visit(static_cast<std::size_t>(~child));
      for (int i = 0; i < kept; ++i) {
        if (siblings[i].distance >= limit) continue;
        queue.push_back(siblings[i]);
        std::push_heap(queue.begin(), queue.end(), farther);
      }
      if (queue.empty() || queue.front().distance >= limit) return;
      std::pop_heap(queue.begin(), queue.end(), farther);
      branch = queue.back();
      queue.pop_back();
    }
  }

 private:
  class Builder;
  static constexpr int kMaxDepth = 64;

  struct Node {
    Real cut;
    /// The cell's extent along `axis`.
    Real low;
    Real high;
    std::int32_t axis;
    /// Below and above the cut: a node's number, or the complement of a leaf's.
    std::array<std::int32_t, 2> children;
  };

  Real distance_to_root(const Real* query) const {
    Real sum = 0;
    for (std::size_t axis = 0; axis < low_.size(); ++axis) {
      const Real gap = query[axis] - std::min(std::max(query[axis], low_[axis]), high_[axis]);
      sum += gap * gap;
    }
    return sum;
  }

  std::vector<Node> nodes_;
  std::vector<std::uint32_t> leaf_starts_ = {0};
  std::vector<Real> low_;
  std::vector<Real> high_;
  std::int32_t root_ = ~0;
};

extern template class KdCells<float>;
extern template class KdCells<double>;

}  // namespace pyfic

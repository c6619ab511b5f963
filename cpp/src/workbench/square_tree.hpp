#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "pyfic/fit.hpp"

namespace pyfic {

/// A quadtree whose squares are searched only when they are first needed.
class SquareTree {
 public:
  struct Node {
    Map map;
    /// The side before clipping.
    int size;
    /// The quarters are neighbours in nodes(). None, until they have been searched.
    int first_quarter = 0;
    int quarters = 0;
  };
  using Test = std::function<bool(const Node&)>;

  /// Keeps a reference to `method`, whose partition is not read.
  /// With a `tolerance`, the caller splits each square whose root mean squared error is above it.
  /// Such a square's map then need not be its best.
  SquareTree(GrayView image, int min_size, int max_size, const Method& method,
             std::optional<double> tolerance = {});

  /// Searches the roots, and level by level the quarters of each square that passes `splits`.
  void grow(const Test& splits, const Execution& execution);

  /// The maps of the squares that are reached and do not split, in raster order.
  [[nodiscard]] std::vector<Map> leaves(const std::function<bool(std::size_t node)>& splits) const;

  /// A square comes before its quarters.
  [[nodiscard]] const std::vector<Node>& nodes() const { return nodes_; }
  [[nodiscard]] const Counters& counters() const { return counters_; }

 private:
  void add(const std::vector<Range>& ranges, int size, const Execution& execution);

  GrayView image_;
  int min_size_;
  int max_size_;
  const Method& method_;
  std::optional<double> tolerance_;
  std::size_t roots_ = 0;
  std::vector<Node> nodes_;
  Counters counters_;
};

}  // namespace pyfic

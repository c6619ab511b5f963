#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "pyfic/fit.hpp"
#include "workbench/square_tree.hpp"

namespace pyfic::coder {

/// One plane, coded ever more finely or coarsely. A quadtree keeps what it has searched.
class SteeredPlane {
 public:
  /// Keeps a reference to `method`. Regions of one size are `coarseness` times the usual area.
  SteeredPlane(std::vector<std::uint8_t> samples, int height, int width, const Method& method,
               int coarseness);

  /// `lambda` is the squared error that is worth a bit. Without it the partition is taken as it is.
  std::vector<std::uint8_t> encode(std::optional<double> lambda, const Execution& execution);

 private:
  FractalCode split_by_cost(const Quadtree& sizes, double lambda, const Execution& execution);
  [[nodiscard]] double bits_of_a_map() const;

  std::vector<std::uint8_t> samples_;
  GrayView view_;
  const Method& method_;
  int coarseness_;
  std::optional<SquareTree> tree_;
};

}  // namespace pyfic::coder

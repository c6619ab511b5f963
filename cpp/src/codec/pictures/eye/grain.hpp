#pragma once

// A plane as the eye's measures see it: the mean and the grain of each small block.

#include "codec/syntax/plane.hpp"

namespace pyfic::codec {

/// Grain is the variance within a block of this side.
inline constexpr int kGrainSide = 4;

/// In 8-bit levels, for the blocks in raster order.
struct BlockMoments {
  /// `plane` must be extended.
  explicit BlockMoments(const Plane& plane);

  [[nodiscard]] float grain(std::size_t block) const {
    return squares[block] - means[block] * means[block];
  }

  int rows;
  int columns;
  std::vector<float> means;
  /// The means of the squares.
  std::vector<float> squares;
};

}  // namespace pyfic::codec

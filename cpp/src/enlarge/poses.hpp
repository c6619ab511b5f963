#pragma once

// Blocks that differ by an isometry or a sign have one standard pose, so one query of a kd-tree
// serves for sixteen.

#include <array>

#include "enlarge/raster.hpp"

namespace pyfic::enlarging {

inline constexpr int kSide = 4;
inline constexpr int kArea = kSide * kSide;

/// A block's cosine coefficients, with 0 for its mean.
using Coefficients = std::array<float, kArea>;

struct Pose {
  /// Of the block once the isometry has turned it, times the sign.
  Coefficients coefficients;
  int isometry;
  float sign;
};

/// The block at (y, x), turned so that its strongest coefficients have fixed signs and order.
Pose pose_of(const Raster& plane, int y, int x);

}  // namespace pyfic::enlarging

#pragma once

// Blocks that differ by an isometry or a sign have one standard pose, so one query of a kd-tree
// serves for sixteen.

#include "base/cosine.hpp"
#include "enlarge/raster.hpp"

namespace pyfic::enlarging {

inline constexpr int kSide = 4;
inline constexpr int kArea = kSide * kSide;

/// A block's cosine coefficients, with 0 for its mean.
using Coefficients = std::array<float, kArea>;

struct Pose {
  /// The block's coefficients once the isometry has turned it, times the sign.
  Coefficients coefficients;
  int isometry;
  float sign;
};

/// The block at (y, x), turned so that its strongest coefficients have fixed signs and order.
inline Pose pose_of(const Raster& plane, int y, int x) {
  Coefficients own;
  for (int row = 0; row < kSide; ++row)
    std::copy_n(plane.row(y + row) + x, kSide, &own[row * kSide]);
  cosine_transform(own);
  own[0] = 0;
  // No isometry changes the curvature's sign, and a flip changes that of one slope.
  const float sign = own[2] + own[2 * kSide] < 0 ? -1 : 1;
  const float across = sign * own[1] < 0 ? -1 : 1;
  const float down = sign * own[kSide] < 0 ? -1 : 1;
  const bool transposes =
      own[1] * own[1] + own[2] * own[2] < own[kSide] * own[kSide] + own[2 * kSide] * own[2 * kSide];
  Pose pose{{}, (across < 0 ? 1 : 0) + (down < 0 ? 2 : 0) + (transposes ? 4 : 0), sign};
  for (int v = 0; v < kSide; ++v) {
    for (int u = 0; u < kSide; ++u) {
      const float factor = sign / 4 * (u % 2 == 1 ? across : 1) * (v % 2 == 1 ? down : 1);
      pose.coefficients[transposes ? u * kSide + v : v * kSide + u] = factor * own[v * kSide + u];
    }
  }
  return pose;
}

}  // namespace pyfic::enlarging

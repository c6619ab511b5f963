#pragma once

// For kernel files only.

#include "base/isometry.hpp"
#include "base/vectors.hpp"

namespace pyfic::PYFIC_ISA {

/// Turns blocks so that they fall from left to right, and no more steeply from top to bottom, and
/// returns the isometries that do so. at(y, x) is a cosine coefficient, and is 0 beyond the shape.
template <class At>
Ints strike_pose(Symmetries symmetries, int height, int width, const At& at) {
  // No isometry changes the sum of the two curvatures.
  const Floats telling = symmetries.flips ? at(0, 2) + at(2, 0) : at(0, 1);
  const Floats negation = symmetries.negates ? xsimd::bitofsign(telling) : Floats(0);
  const Floats across = symmetries.flips ? xsimd::bitofsign(at(0, 1)) ^ negation : Floats(0);
  const Floats down = symmetries.flips ? xsimd::bitofsign(at(1, 0)) ^ negation : Floats(0);
  const Floats signs[2][2] = {{negation, negation ^ across},
                              {negation ^ down, negation ^ across ^ down}};
  for (int y = 0; y < height; ++y) {
    for (int x = y == 0 ? 1 : 0; x < width; ++x) at(y, x) ^= signs[y % 2][x % 2];
  }
  const auto bit_if_negative = [](Floats sign, int bit) {
    return xsimd::bitwise_cast<std::int32_t>(sign) >> 31 & bit;
  };
  const Ints flips = bit_if_negative(across, 1) | bit_if_negative(down, 2);
  if (!symmetries.transposes) return flips;
  const auto is_steep = at(1, 0) > at(0, 1);
  for (int y = 1; y < height; ++y) {
    for (int x = 0; x < y; ++x) {
      const Floats lower = at(y, x);
      at(y, x) = xsimd::select(is_steep, at(x, y), lower);
      at(x, y) = xsimd::select(is_steep, lower, at(x, y));
    }
  }
  return flips | bit_if_negative(xsimd::select(is_steep, Floats(-1), Floats(0)), 4);
}

}  // namespace pyfic::PYFIC_ISA

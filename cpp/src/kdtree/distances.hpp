#pragma once

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic {

/// The most points in a KdTree's leaf: one bit each in a mask, and a whole number of vectors.
inline constexpr int kLeafSize = 32;

// Writes the squared distances from `query` to a leaf's `count` points, which are stored axis after
// axis, and returns the mask of those below `limit`. Reads up to kLeafSize values past the leaf.
PYFIC_KERNEL(std::uint32_t measure_floats(const float* leaf, int count, int dimensions,
                                          const float* query, float limit, float* distances))
PYFIC_KERNEL(std::uint32_t measure_doubles(const double* leaf, int count, int dimensions,
                                           const double* query, double limit, double* distances))

}  // namespace pyfic

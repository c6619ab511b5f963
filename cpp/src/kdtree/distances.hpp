#pragma once

#include "base/dispatch.hpp"

namespace pyfic {

/// The most points in a KdTree's leaf: one bit each in a mask, and a whole number of vectors.
inline constexpr int kLeafSize = 32;

// Writes the squared distances from `query` to a leaf's `count` points, which are stored axis after
// axis, and returns the mask of those below `limit`. Reads up to kLeafSize values past the leaf.
PYFIC_KERNEL(template <class Real> std::uint32_t measure_leaf(const Real* leaf, int count,
                                                              int dimensions, const Real* query,
                                                              Real limit, Real* distances))

}  // namespace pyfic

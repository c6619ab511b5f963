#pragma once

// The encoder's cosine transforms, in floats. Lanes never mix, so every CPU rounds alike.

#include "base/dispatch.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

struct alignas(32) Square {
  /// The padding keeps a column from filling one set of the cache.
  static constexpr int kStride = kRootSide + 8;
  float rows[kRootSide][kStride];
};

/// For sides 4 to 64 in turn, 1 / (2 cos(pi (i + 1/2) / side)) is at side / 2 + i.
using Secants = float[kRootSide];

struct TermCostJob {
  /// A root after transform_columns() for the leaves' height, so by x and then y.
  const Square& half;
  const Secants& secants;
  Pair root_log;
  Pair log;
  /// What turns each term into steps: by v and then u, in rows as long as a root's.
  const float* scales;
  /// What each leaf's shade multiplies that by; null for 1.
  const float* gains;
  float step_cost;
  /// An index of 1, and what each doubling of it adds.
  float one_bits;
  float doubling_bits;
};

/// Transforms every run of 2^log values down the columns, as sums of products with plain cosines,
/// and transposes the result.
PYFIC_SLIM_KERNEL(void transform_columns(const Square& source, int height, int width, int log,
                                         const Secants& secants, Square& target))
/// The cost of every leaf of one shape at typical prices, in raster order.
PYFIC_SLIM_KERNEL(void cost_terms(const TermCostJob& job, float* costs))

}  // namespace pyfic::codec

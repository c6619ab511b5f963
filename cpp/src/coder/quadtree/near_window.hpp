#pragma once

#include "base/dispatch.hpp"

namespace pyfic {

/// The most domains along a side of a window, and the most pixels of a range, whose sums then fit
/// 31 bits.
inline constexpr int kMostNearSide = 32;
inline constexpr int kMostNearPixels = 1 << 12;
/// Rows are scanned this many at a time, and columns 16 at a time at most. The planes and the
/// costs must be readable that far past a window.
inline constexpr int kNearRowsAtOnce = 4;

/// A range, and a window of domains in planes whose samples are sums of four pixels less 510.
struct NearWindow {
  /// A sample in the low half, and the domain's next in the high half.
  const std::uint32_t* pairs;
  /// The totals of the samples above and to the left, and of their squares, modulo 2^32.
  const std::uint32_t* sums;
  const std::uint32_t* squares;
  std::ptrdiff_t stride;
  /// How far apart a domain's samples lie: 1, or 2 in planes of full size.
  int tap;
  int rows;
  int columns;
  /// The range less a whole number, with its rows padded to whole pairs, and the sum of that.
  const std::int16_t* range;
  int height;
  int width;
  float range_sum;
  /// Lambda times the bits of each row, of each row's columns, and of each scale.
  const float* row_costs;
  const float* const* column_costs;
  const float* scales;
  const float* scale_costs;
  int scale_count;
  float least_scale_cost;
  /// What the error and those costs, less the range's own variation, must stay below.
  float bound;
};

// Returns row * kMostNearSide + column of the domain of least error plus costs, or -1 if none is
// below the bound. Ties go to the first, and nothing is fused, so every CPU chooses alike.
PYFIC_KERNEL(int cheapest_in_window(const NearWindow& window))

}  // namespace pyfic

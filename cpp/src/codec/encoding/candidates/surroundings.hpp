#pragma once

#include <cstddef>
#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::codec {

/// A rectangle of domains to score against one range. All pointers are at the first domain's
/// corner.
struct WindowJob {
  const std::int16_t* range;
  std::ptrdiff_t range_stride;
  int height;
  int width;
  float range_mean;
  /// Each word holds a sample of the half-size plane and its right neighbour.
  const std::int32_t* pairs;
  /// Summed-area tables of those samples and of their squares.
  const std::int32_t* sums;
  const std::int32_t* squares;
  std::ptrdiff_t stride;
  int rows;
  int columns;
  /// The bits of each domain's address, in rows of kWindowStride.
  const float* bits;
  float negative_bits;
  float per_lambda;
  /// One level of scale, as a factor on the half-size plane's samples.
  float scale_unit;
  float max_level;
  /// A match that does no better is not located, and has level 0.
  float least_profit;
};

inline constexpr int kWindowStride = 32;

struct WindowMatch {
  /// The gain over lambda, less the address's bits.
  float profit;
  float gain;
  int row;
  int column;
  int level;
};

/// Ties go to the first in raster order.
PYFIC_KERNEL(WindowMatch search_window(const WindowJob& job))

}  // namespace pyfic::codec

#pragma once

#include "base/dispatch.hpp"

namespace pyfic {

/// The most domains along a side of a window that is scanned.
inline constexpr int kMostWindowSide = 33;

/// Planes and results may be read or written this many values past their last.
inline constexpr int kWindowSlack = 16;

/// A range, and its window in planes that have a value for each domain.
struct WindowProducts {
  /// A sample in the low half, and the next in its row in the high half.
  const std::uint32_t* pairs;
  const float* means;
  const float* norms;
  std::ptrdiff_t stride;
  int rows;
  int columns;
  /// The range less a whole number, in pairs, and the sum that this leaves.
  const std::int16_t* range;
  int height;
  int width;
  float range_sum;
  /// Rows of `columns`, as Estimates has them.
  float* products_out;
  float* means_out;
  float* norms_out;
};

PYFIC_KERNEL(void multiply_window(const WindowProducts& window))

}  // namespace pyfic

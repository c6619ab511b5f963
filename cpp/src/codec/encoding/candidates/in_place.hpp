#pragma once

// The maps that need no search: each range has one place to copy from, its centred domain or the
// luma under it. All the ranges of one shape in a root are fitted in one call.

#include "base/dispatch.hpp"

namespace pyfic::codec {

inline constexpr int kMostRanges = 256;

struct InPlaceJob {
  struct Samples {
    const std::int16_t* values;
    std::ptrdiff_t stride;
  };
  /// At the root's corner.
  Samples ranges;
  /// In 10 signed bits. The range in row i and column j copies from (rows[i], columns[j]).
  Samples sources;
  int rows[16]{};
  int columns[16]{};
  int row_count;
  int column_count;
  int height;
  int width;
  /// One level of scale, as a factor on the sources.
  float scale_unit;
  float max_level;
};

/// In raster order.
struct InPlaceFits {
  /// How much less squared error than a flat leaf.
  alignas(32) float gains[kMostRanges];
  alignas(32) std::int32_t levels[kMostRanges];
};

PYFIC_SLIM_KERNEL(void fit_in_place(const InPlaceJob& job, InPlaceFits& fits))

}  // namespace pyfic::codec

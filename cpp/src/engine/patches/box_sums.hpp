#pragma once

#include "base/dispatch.hpp"
#include "pyfic/image.hpp"

namespace pyfic::patches {

/// The sums of a plane's samples, or of their squares, over the box at each of `sums`' places.
struct BoxSums {
  /// Is read, and `sums` is written, in whole vectors, up to 8 columns past a row's end.
  const double* plane;
  std::ptrdiff_t stride;
  int box_height;
  int box_width;
  bool squares;
  View<double> sums;
  /// Whether to add to `sums` rather than set them.
  bool adds;
  /// Room for sums.width + box_width + 16 numbers, twice.
  double* work;
};

PYFIC_KERNEL(void sum_boxes(const BoxSums& job))

}  // namespace pyfic::patches

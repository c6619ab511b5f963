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

// Takes a plane of sums for each channel and one of squares, each of whole vectors. Turns the
// squares into `area` times their spread, and writes the inverse roots of that in one more plane.
PYFIC_KERNEL(void finish_moments(double* planes, int channels, std::ptrdiff_t size, double area))

}  // namespace pyfic::patches

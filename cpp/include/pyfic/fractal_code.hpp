#pragma once

#include <cstdint>
#include <vector>

#include "pyfic/code.hpp"

namespace pyfic {

/// The code of one grey plane: ranges that cover it exactly once, each with a map.
struct FractalCode {
  int height = 0;
  int width = 0;
  Pool pool;
  /// Also says how a map is read: ScaleMean takes the domain's mean out first.
  Quantizer quantizer;
  std::vector<Map> maps;
  /// Empty if the ranges are rectangles. Otherwise each pixel's index into `maps`, in raster
  /// order; a map's rectangle is then the bounding box of its pixels.
  std::vector<std::int32_t> labels;
};

/// The most pixels that a code, or the grid that it is decoded on, may have.
inline constexpr std::int64_t kMaxCodePixels = (std::int64_t{1} << 31) - 1;

/// Throws std::invalid_argument, naming the row of `maps` at fault, unless `code` can be decoded.
/// Every function that takes a FractalCode calls this first.
void validate(const FractalCode& code);

/// Each pixel's index into `maps`, in raster order, whether or not the ranges are rectangles.
std::vector<std::int32_t> range_labels(const FractalCode& code);

}  // namespace pyfic

#pragma once

#include <cstdint>
#include <variant>

#include "pyfic/fractal_code.hpp"
#include "pyfic/search.hpp"

namespace pyfic {

/// Squares in raster order, clipped at the right and the bottom.
struct Uniform {
  int size = 8;
};

/// Squares that split in four while their root-mean-square collage error is above `tolerance`.
struct Quadtree {
  int min_size = 4;
  /// min_size times a power of two.
  int max_size = 16;
  double tolerance = 8;
};

/// A range for each label from 0 to the largest, all of which must occur.
struct Regions {
  View<const std::int32_t> labels;
};

/// The regions of merge_regions().
struct Merged {
  int count = 800;
};

using Partition = std::variant<Uniform, Quadtree, Regions, Merged>;

/// Every choice that makes a fractal code.
struct Method {
  Partition partition = {};
  Pool pool = {};
  Quantizer quantizer = {};
  Search search = {};
};

struct Fit {
  FractalCode code;
  Counters counters;
};

/// Cuts `image` into ranges, and finds the map of each.
Fit fit(GrayView image, const Method& method = {}, const Execution& execution = {});

}  // namespace pyfic

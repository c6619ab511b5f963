#pragma once

#include <cstddef>
#include <cstdint>

#include "engine/panel/panel.hpp"
#include "engine/searches/sieve/layout.hpp"

namespace pyfic {

/// One number for each of kLeafLanes blocks.
struct alignas(64) Lanes {
  float values[kLeafLanes];
};

/// The orthonormal cosine transform of one shape of block.
struct Basis {
  int height;
  int width;
  /// Square matrices with a row for each frequency.
  const float* down;
  const float* across;
  /// Where each coefficient but the mean's is in raster order, the strongest first.
  const int* order;
  /// Whether to negate the vectors that start below zero, which brings opposite blocks together.
  bool folds_sign;
};

/// kLeafLanes blocks as unit vectors. A constant block's is zero.
struct Description {
  /// One for each pixel but one.
  Lanes* coefficients;
  Lanes keys[kKeySize];
  Key rounded_keys[kLeafLanes];
};

// Writes the samples of a panel as floats, in lanes `first` on of `pixels`.
PYFIC_KERNEL(void unpack_panel(const Panel& panel, int first, Lanes* pixels))

// `work` holds twice the blocks' area, and starts with their pixels.
PYFIC_KERNEL(void describe_blocks(const Basis& basis, Lanes* work, Description& description))

// Writes a leaf's `count` stages and its box from a description of `dimensions` coefficients, and
// raises `roundings` to cover it.
PYFIC_KERNEL(void pack_leaf(const Description& description, int dimensions, int count,
                            Stage* stages, KeyBox& box, float* roundings))

}  // namespace pyfic

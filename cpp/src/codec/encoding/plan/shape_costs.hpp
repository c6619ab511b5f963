#pragma once

#include "base/dispatch.hpp"

namespace pyfic::codec {

/// A cost's three lowest bits say which choice it is the cost of, so that a minimum keeps track.
inline constexpr int kChoiceMask = 7;
inline constexpr int kFlatChoice = 2;
inline constexpr int kMappedChoice = 3;
inline constexpr int kTermsChoice = 4;

/// All the nodes of one shape in a root, in raster order. Each array may be overrun by 16.
struct ShapeArrays {
  float* sums;
  float* errors;
  float* costs;
  /// The errors without their weights. Kept only if there are gains.
  float* plain_errors;
};

struct ShapeJob {
  ShapeArrays nodes;
  /// The shapes of half the height and half the width; `sums` is null where there is none.
  ShapeArrays halves[2];
  int rows;
  int columns;
  /// That of the longer side, along which a flat leaf's error is added up.
  int first_axis;
  /// By axis, this turns the difference of two halves' sums into steps.
  float steps_per_sum[2];
  /// What each node's shade multiplies that by; null if errors have no weights.
  const float* gains;
  /// Turns that difference's square into an error without a weight.
  float error_per_square;
  /// The cost of an error of one step.
  float step_cost;
  float leaf_bits;
  /// A cut whose index is 0, one whose index is 1, and what each doubling of the index adds.
  float zero_bits;
  float one_bits;
  float doubling_bits;
};

PYFIC_SLIM_KERNEL(void cost_shape(const ShapeJob& job))

}  // namespace pyfic::codec

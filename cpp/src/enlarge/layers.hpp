#pragma once

#include "base/dispatch.hpp"

namespace pyfic::enlarging {

inline constexpr int kLayerColumns = 64;

/// A layer of a network, for a row of pixels. Each input and each output is a row of `columns`
/// values, which is a multiple of kLayerColumns.
struct Layer {
  const float* weights;
  const float* inputs;
  float* outputs;
  int input_count;
  int output_count;
  int columns;
  bool is_rectified;
};

PYFIC_KERNEL(void apply_layer(const Layer& layer))

}  // namespace pyfic::enlarging

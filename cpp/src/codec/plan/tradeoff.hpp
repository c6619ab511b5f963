#pragma once

#include "codec/tree/leaf.hpp"

namespace pyfic::codec {

/// A plane's point on the rate-distortion curve. Costs are D / lambda + R, so they are in bits.
struct Tradeoff {
  int step_index;
  /// The squared error, in samples, that is worth one bit.
  float lambda;

  /// The step that goes best with `lambda`.
  static Tradeoff at(double lambda);
};

}  // namespace pyfic::codec

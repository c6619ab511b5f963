#pragma once

#include <array>

#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// A plane's point on the rate-distortion curve. Costs are D / lambda + R, so they are in bits.
struct Tradeoff {
  int step_index;
  /// The squared error, in samples, that is worth one bit.
  float lambda;

  /// The step that goes best with `lambda`.
  static Tradeoff at(double lambda);

  /// The quantizer for cuts of one area.
  struct Scale {
    /// These turn the difference of two halves' sums, and half that of their means, into steps.
    float steps_per_sum;
    float steps_per_mean;
    /// The cost of missing by one step.
    float step_cost;
  };
  using Scales = std::array<Scale, 2 * kMaxLog + 1>;
  /// By the log of the area.
  [[nodiscard]] Scales scales() const;
};

}  // namespace pyfic::codec

#pragma once

#include "engine/levels.hpp"

namespace pyfic::indexed {

/// A quantizer's scales: the multiples of `step` from `lowest` to `highest` that are no nearer to
/// zero than `least`.
struct Scales {
  explicit Scales(const Levels& levels)
      : lowest(levels.scale(0)),
        highest(levels.scale(levels.scale_count() - 1)),
        step(levels.scale_step()),
        least(levels.removes_mean() ? step : 0) {}

  /// The greatest magnitude among the scales of one sign; not positive if there are none.
  [[nodiscard]] double reach(int sign) const { return sign > 0 ? highest : -lowest; }

  double lowest;
  double highest;
  double step;
  double least;
};

}  // namespace pyfic::indexed

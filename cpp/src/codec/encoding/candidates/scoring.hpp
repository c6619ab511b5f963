#pragma once

// For kernel files only: the best scale for several domains at once.

#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {

struct Fits {
  Ints levels;
  /// How much less squared error than a flat leaf.
  Floats gains;
};

/// The sums may have wrapped: taking off the range's mean, in wrapping arithmetic too, leaves a
/// covariance that fits for up to 1024 pixels. A larger block would need full contrast in range and
/// domain alike, and the encoder checks its maps by decoding them.
inline Fits best_scales(Ints products, Ints whole_sums, Ints squares, Floats range_means,
                        float per_pixel, float scale_unit, float max_level) {
  const Ints whole_means = xsimd::to_int(range_means);
  const Floats sums = xsimd::to_float(whole_sums);
  const Floats covariances = xsimd::to_float(products - whole_sums * whole_means) -
                             sums * (range_means - xsimd::to_float(whole_means));
  const Floats variances =
      xsimd::max(xsimd::to_float(squares) - sums * sums * per_pixel, Floats(1));
  const Ints levels = xsimd::nearbyint_as_int(
      xsimd::clip(covariances / (variances * scale_unit), Floats(-max_level), Floats(max_level)));
  const Floats scales = xsimd::to_float(levels) * scale_unit;
  return {levels, scales * (covariances + covariances - scales * variances)};
}

}  // namespace pyfic::codec::PYFIC_ISA

#pragma once

// Before the filter proper, a fixed one may run on the means of cells of 4 x 4 pixels. It reaches
// far enough to turn the steps between large leaves, which show as blocks, into slopes.

#include <span>

#include "codec/decoding/filter.hpp"

namespace pyfic::codec {

inline constexpr int kCellLog = 2;

/// The cells' means, extended. `plane` must have been extended.
Plane cell_means(const Plane& plane);

Plane smooth_cells(const Plane& means, std::span<const Leaf> leaves, const StepTable& steps,
                   const Shades& shades);

/// Adds to each pixel what its cell gained from `means` to `smoothed`, and extends the plane again.
void shift_by_cells(Plane& plane, const Plane& means, const Plane& smoothed);

}  // namespace pyfic::codec

#pragma once

// Before the filter proper, a fixed one may run on the means of cells of 4 x 4 pixels. It reaches
// far enough to turn the steps between large leaves, which show as blocks, into slopes.

#include <span>

#include "codec/decoding/filter.hpp"

namespace pyfic::codec {

/// Adds to each pixel of an extended plane what its cell gains, and extends the plane again.
void smooth_cells(Plane& plane, std::span<const Leaf> leaves, const StepTable& steps,
                  const Shades& shades);

}  // namespace pyfic::codec

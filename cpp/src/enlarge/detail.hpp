#pragma once

// The two sources of the detail that interpolation misses.

#include "enlarge/raster.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::enlarging {

/// As doubled(), with the detail that the plane's own likenesses of twice the size suggest.
Raster double_by_likeness(const Raster& plane, const Execution& execution);

/// Adds to `large`, a plane at twice its size, what a small trained network expects is still
/// missing. It has no biases, so it acts alike at any contrast and depth.
void polish(const Raster& plane, Raster& large);

}  // namespace pyfic::enlarging

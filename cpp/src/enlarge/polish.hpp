#pragma once

#include "enlarge/raster.hpp"

namespace pyfic::enlarging {

/// Adds to `large`, a plane at twice its size, what a small trained network expects is still
/// missing. It has no biases, so it acts alike at any contrast and depth.
void polish(const Raster& plane, Raster& large);

}  // namespace pyfic::enlarging

#pragma once

// Finds where the detailed cells of a tile occur again.

#include <vector>

#include "codec/overlays/copies.hpp"

namespace pyfic::codec {

/// For each cell, in raster order, offsets to earlier blocks whose luma has the same hash. Empty if
/// hardly any cell has one.
using CopySources = std::vector<std::vector<Offset>>;

/// Exact repeats of the luma, by hashing.
CopySources exact_repeats(const Plane& luma);

}  // namespace pyfic::codec

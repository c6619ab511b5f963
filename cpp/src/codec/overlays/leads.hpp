#pragma once

// Where the busy cells of a tile occur again.

#include <vector>

#include "codec/overlays/copies.hpp"

namespace pyfic::codec {

/// For each cell, in raster order, offsets that it may copy from and that are worth a look. Empty
/// if hardly any cell has one.
using Leads = std::vector<std::vector<Offset>>;

/// Exact repeats of the luma, by hashing.
Leads exact_repeats(const Plane& luma);

}  // namespace pyfic::codec

#pragma once

// Where the busy cells of a tile occur again.

#include <vector>

#include "codec/overlays/copies.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// For each cell, in raster order, offsets that it may copy from and that are worth a look. Empty
/// if hardly any cell has one.
using Leads = std::vector<std::vector<Offset>>;

/// Exact repeats of the luma, by hashing.
Leads exact_repeats(const Plane& luma);

/// Adds near repeats, from the engine's search, unless a sample of the cells has none whose squared
/// error is under `tolerance`. `luma` must be extended.
void add_near_repeats(const Plane& luma, float tolerance, Leads& leads, const Execution& execution);

}  // namespace pyfic::codec

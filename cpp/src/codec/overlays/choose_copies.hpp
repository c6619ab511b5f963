#pragma once

#include "codec/overlays/copies.hpp"
#include "codec/overlays/coverage.hpp"

namespace pyfic::codec {

/// For each cell, in raster order, offsets to earlier blocks whose luma has the same hash. Empty if
/// hardly any cell has one.
using CopySources = std::vector<std::vector<Offset>>;

/// Exact repeats of the luma, by hashing.
CopySources exact_repeats(const Plane& luma);

/// Takes the copies that cost less than the trees would, among cells that equal their source in
/// every plane. `coverage` is empty without alpha, and `lambdas` holds each plane's squared error
/// for a bit. The copies are made as they are chosen, so a cell is compared with what it will
/// receive.
Copies choose_copies(std::span<Plane> planes, const CoverageMask& coverage,
                     std::span<const float> lambdas, const CopySources& sources);

/// For each cell of shades, how often its pixels show, themselves and in copies. Pixels beside
/// copies count for more.
std::vector<float> uses_of(const Copies& copies, const Pair& size);

}  // namespace pyfic::codec

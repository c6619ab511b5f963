#pragma once

#include <span>
#include <vector>

#include "codec/overlays/copy_sources.hpp"
#include "codec/overlays/coverage.hpp"

namespace pyfic::codec {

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

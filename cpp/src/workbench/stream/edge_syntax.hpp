#pragma once

// Any partition, as the edges between the square cells of a grid.

#include "base/range_coder.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic::stream {

using LabelView = View<const std::int32_t>;

/// The side of the largest cells that no range's outline crosses.
int cell_side(LabelView labels);

/// The labels must be numbered in the raster order of their first pixels.
void write_edge_map(RangeWriter& writer, LabelView labels, int side, const Execution& execution);

/// Returns each pixel's label, numbered in that order.
std::vector<std::int32_t> read_edge_map(RangeReader& reader, int height, int width, int side,
                                        const Execution& execution);

}  // namespace pyfic::stream

#pragma once

#include <cstdint>
#include <vector>

#include "pyfic/code.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Cuts `image` into `count` connected regions, each of which one map serves well, with outlines
/// that are cheap to store. Returns each pixel's region, numbered in the raster order of their
/// first pixels; labelled_ranges() and find_maps() then give the maps.
std::vector<std::int32_t> merge_regions(GrayView image, int count, const Pool& pool = {},
                                        const Quantizer& quantizer = {},
                                        const Execution& execution = {});

}  // namespace pyfic

#pragma once

#include <cstdint>
#include <vector>

#include "pyfic/image.hpp"

namespace pyfic {

/// The bounding box of each label from 0 to the largest. An unused label's is empty, and negative
/// labels are passed over.
std::vector<Rect> bounding_boxes(View<const std::int32_t> labels);

}  // namespace pyfic

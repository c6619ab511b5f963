#pragma once

#include "base/standard.hpp"
#include "pyfic/search.hpp"

namespace pyfic {

/// These throw std::invalid_argument. `name` is the argument's, and `row` counts in it.
void check_picture(GrayView picture, const char* name);
void check_box(GrayView image, const Rect& box, const char* name, std::size_t row);

/// The bounding box of each label from 0 to the largest. An unused label's is empty, and negative
/// labels are passed over.
std::vector<Rect> bounding_boxes(View<const std::int32_t> labels);

/// The pixels of one label, whose bounding box is known.
Range labelled_range(View<const std::int32_t> labels, std::int32_t label, const Rect& box);

}  // namespace pyfic

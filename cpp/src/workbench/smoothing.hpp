#pragma once

#include "base/standard.hpp"
#include "pyfic/execution.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Softens the steps between ranges, which `labels` number. `samples` are in units of kGreyUnit, on
/// a whole multiple of the labels' size.
void smooth_edges(View<const std::int32_t> labels, View<std::int32_t> samples,
                  const Execution& execution);

/// Turns what a smoothed picture lacks into the change of `unsmoothed` that would lessen its
/// squared error fastest. That is the transpose of the smoothing. All three have one size.
void trace_back_smoothing(View<const std::int32_t> labels, View<const std::int32_t> unsmoothed,
                          View<float> lack, const Execution& execution);

}  // namespace pyfic

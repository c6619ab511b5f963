#pragma once

#include <cstdint>

#include "pyfic/execution.hpp"
#include "pyfic/fractal_code.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// Spreads part of each step between two ranges over the samples beside it, along rows and then
/// along columns. `samples` are a whole multiple of the code's size, in the units of collage.hpp.
void smooth_edges(const FractalCode& code, View<std::int32_t> samples, const Execution& execution);

}  // namespace pyfic

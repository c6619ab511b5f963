#pragma once

#include <cstddef>
#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::codec {

/// A block of 16-bit values whose sides are multiples of 4.
struct Patch {
  const std::int16_t* values;
  std::ptrdiff_t stride;
};

/// For up to 16 cells of 4 x 4 in a row: the sums of their values, and of their squares.
PYFIC_KERNEL(void cell_moments(Patch cells, int width, std::int32_t* sums, std::int32_t* squares))
/// Averages each 2 x 2 of two rows, to 10 signed bits.
PYFIC_KERNEL(void halve_rows(Patch rows, int count, std::int16_t* halved))

}  // namespace pyfic::codec

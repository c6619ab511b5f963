#pragma once

#include "base/dispatch.hpp"

namespace pyfic::patches {

/// A row of bytes may be read this far past its end.
inline constexpr int kByteSlack = 32;

/// A patch of a picture of bytes, which has them in 16 bits each with the channels side by side.
struct BytePatch {
  const std::int16_t* corner;
  /// The sum of its squares.
  std::int64_t energy;
};

struct ByteLayout {
  int rows;
  /// The samples in a row.
  int length;
  std::ptrdiff_t image_stride;
  std::ptrdiff_t source_stride;
};

/// For each bit of `wanted`, writes the sum of squared differences from that of the `candidates`.
/// Returns the bits of those that are at most `limit`. Sums of products must fit 31 bits.
PYFIC_KERNEL(std::uint32_t measure_bytes(const ByteLayout& layout, const BytePatch& patch,
                                         const BytePatch* candidates, std::uint32_t wanted,
                                         double limit, double* distances))

}  // namespace pyfic::patches

#pragma once

#include <cstddef>
#include <cstdint>

#include "base/dispatch.hpp"
#include "pyfic/nearest.hpp"

namespace pyfic::patches {

/// A row of bytes may be read this far past its end.
inline constexpr int kByteSlack = 32;

/// A patch and a source of bytes, in 16 bits each and with the channels side by side.
struct BytePatch {
  const std::int16_t* corner;
  std::ptrdiff_t stride;
  const std::int16_t* source;
  std::ptrdiff_t source_stride;
  int channels;
  int rows;
  /// The samples in a row.
  int length;
};

/// Writes the sums of squared differences from the candidates at `corners`. They must fit 31 bits.
PYFIC_KERNEL(void measure_bytes(const BytePatch& patch, const Place* corners, int count,
                                double* distances))

}  // namespace pyfic::patches

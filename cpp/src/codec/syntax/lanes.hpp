#pragma once

// For kernel files only. The codec's blocks are too small to fill vectors of over 256 bits, which
// would also lower the clock rate.

#include "base/vectors.hpp"

namespace pyfic::codec::PYFIC_ISA {

using SlimInts = xsimd::batch<std::int32_t, Slim>;
using SlimFloats = xsimd::batch<float, Slim>;
using SlimShorts = xsimd::batch<std::int16_t, Slim>;
inline constexpr int kLanes = SlimInts::size;

/// 2 * kLanes values as pairs.
inline SlimInts load_run(const std::int16_t* values) {
  return xsimd::bitwise_cast<std::int32_t>(SlimShorts::load_unaligned(values));
}

/// `bits` for each doubling of `steps` above 1, linear between powers of two.
inline SlimFloats bits_of_doublings(SlimFloats steps, float bits) {
  const SlimInts doublings =
      xsimd::bitwise_cast<std::int32_t>(xsimd::max(steps, SlimFloats(1))) - (127 << 23);
  return xsimd::to_float(doublings) * (bits / (1 << 23));
}

}  // namespace pyfic::codec::PYFIC_ISA

#pragma once

// For kernel files only. The codec's blocks are too small to fill vectors of over 256 bits, which
// would also lower the clock rate.

#include <cstdint>
#include <cstring>

#include "base/vectors.hpp"

namespace pyfic::codec::PYFIC_ISA {

using Ints = xsimd::batch<std::int32_t, Narrow>;
using Floats = xsimd::batch<float, Narrow>;
using Shorts = xsimd::batch<std::int16_t, Narrow>;
inline constexpr int kLanes = Ints::size;

/// 2 * kLanes values as pairs.
inline Ints load_run(const std::int16_t* values) {
  return xsimd::bitwise_cast<std::int32_t>(Shorts::load_unaligned(values));
}

/// `bits` for each doubling of `steps` above 1, linear between powers of two.
inline Floats bits_of_doublings(Floats steps, float bits) {
  const Ints doublings =
      xsimd::bitwise_cast<std::int32_t>(xsimd::max(steps, Floats(1))) - (127 << 23);
  return xsimd::to_float(doublings) * (bits / (1 << 23));
}

/// Two neighbouring 16-bit values, in every lane.
inline Ints broadcast_pair(const std::int16_t* pair) {
  std::int32_t both = 0;
  std::memcpy(&both, pair, sizeof both);
  return {both};
}

}  // namespace pyfic::codec::PYFIC_ISA

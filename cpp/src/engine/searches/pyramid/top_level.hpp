#pragma once

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::indexed {

inline constexpr int kTopsAtOnce = 256;

/// The 2 x 2 level of some domains. Less its mean, each has three coordinates.
struct Tops {
  alignas(64) float coordinates[3][kTopsAtOnce];
  /// 1 / |d|^2, or 0 for a flat one.
  float inverse_squares[kTopsAtOnce];
};

// Lists the domains with |range - s d|^2 at most `limit` for some s from `lowest` to `highest`, and
// counts them.
PYFIC_KERNEL(int screen_tops(const Tops& tops, const float* range, float lowest, float highest,
                             float limit, std::uint8_t* survivors))

}  // namespace pyfic::indexed

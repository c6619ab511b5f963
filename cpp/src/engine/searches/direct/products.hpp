#pragma once

#include <cstddef>

#include "base/dispatch.hpp"

namespace pyfic {

/// As many blocks as keep their sums in registers.
inline constexpr int kBlocksAtOnce = 6;

/// result[b * count + i] = the sum over k of weights[b * taps + k] * samples[offsets[k] + i], for
/// each b below `blocks` and i below `count`, which is a multiple of 64.
template <class Real>
struct DirectProducts {
  const Real* samples;
  const std::ptrdiff_t* offsets;
  const Real* weights;
  std::size_t taps;
  int blocks;
  std::size_t count;
  Real* result;
};

PYFIC_KERNEL(template <class Real> void multiply_directly(const DirectProducts<Real>& products))

}  // namespace pyfic

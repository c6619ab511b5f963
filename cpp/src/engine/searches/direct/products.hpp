#pragma once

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

/// The inner loops of Algorithm 1, for any type of number.
template <class Sum, class Sample>
Sum inner_product(const Sample* block, int height, int width, const Sample* plane,
                  std::ptrdiff_t stride) {
  Sum sum{};
  for (int y = 0; y < height; ++y, block += width, plane += stride) {
    for (int x = 0; x < width; ++x) sum = sum + block[x] * plane[x];
  }
  return sum;
}

}  // namespace pyfic

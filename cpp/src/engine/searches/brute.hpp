#pragma once

#include <cstddef>

namespace pyfic {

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

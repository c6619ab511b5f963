#pragma once

#include "base/dispatch.hpp"

namespace pyfic {

/// A domain's sum, its sum of squares and its product with a range: <D, 1>, <D, D> and <R, D>.
struct BlockSums {
  std::int64_t sum;
  std::int64_t squares;
  std::int64_t product;
};

// The rows of `range` and of `mask`, which may be null, are `width` apart. May read
// DomainPool::kSlack samples past any row.
PYFIC_KERNEL(BlockSums block_sums(const std::int16_t* domain, std::ptrdiff_t stride,
                                  const std::int16_t* range, const std::int16_t* mask, int height,
                                  int width))

}  // namespace pyfic

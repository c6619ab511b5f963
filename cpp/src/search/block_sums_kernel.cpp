#include "search/block_sums.hpp"

namespace pyfic::PYFIC_ISA {

BlockSums block_sums(const std::int16_t* domain, std::ptrdiff_t stride, const std::int16_t* range,
                     const std::int16_t* mask, int height, int width) {
  BlockSums sums{};
  for (std::ptrdiff_t y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) {
      const int sample = domain[y * stride + x] * (mask != nullptr ? mask[y * width + x] : 1);
      sums.sum += sample;
      sums.squares += sample * sample;
      sums.product += sample * range[y * width + x];
    }
  }
  return sums;
}

}  // namespace pyfic::PYFIC_ISA

#include <xsimd/xsimd.hpp>

#include "search/block_sums.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

// Most rows are 4 to 16 samples long, so eight lanes serve better than the widest vector.
constexpr int kLanes = 8;
using Shorts = xsimd::make_sized_batch_t<std::int16_t, kLanes>;
using Ints = xsimd::batch<std::int32_t, Shorts::arch_type>;

/// This many vectors of squares of 1020 fit in 31 bits.
constexpr int kMostVectors = 256;
constexpr std::int16_t kOnesThenZeros[2 * kLanes] = {1, 1, 1, 1, 1, 1, 1, 1};

/// a[2i] * b[2i] + a[2i + 1] * b[2i + 1], for values that are not negative.
Ints multiply_pairs(Shorts a, Shorts b) {
#if XSIMD_WITH_SSE2
  return _mm_madd_epi16(a, b);
#else
  const Ints x = xsimd::bitwise_cast<std::int32_t>(a);
  const Ints y = xsimd::bitwise_cast<std::int32_t>(b);
  return (x & 0xFFFF) * (y & 0xFFFF) + (x >> 16) * (y >> 16);
#endif
}

}  // namespace

BlockSums block_sums(const std::int16_t* domain, std::ptrdiff_t stride, const std::int16_t* range,
                     const std::int16_t* mask, int height, int width) {
  BlockSums sums{};
  Ints sum(0);
  Ints squares(0);
  Ints product(0);
  int room = kMostVectors;
  const auto carry = [&] {
    sums.sum += xsimd::reduce_add(sum);
    sums.squares += xsimd::reduce_add(squares);
    sums.product += xsimd::reduce_add(product);
    sum = squares = product = Ints(0);
    room = kMostVectors;
  };
  for (int x = 0; x < width; x += kLanes) {
    const int spare = x + kLanes > width ? x + kLanes - width : 0;
    const Shorts inside = Shorts::load_unaligned(kOnesThenZeros + spare);
    for (std::ptrdiff_t y = 0; y < height; ++y) {
      Shorts samples = Shorts::load_unaligned(domain + y * stride + x) * inside;
      if (mask != nullptr) samples *= Shorts::load_unaligned(mask + y * width + x);
      sum += multiply_pairs(samples, inside);
      squares += multiply_pairs(samples, samples);
      product += multiply_pairs(samples, Shorts::load_unaligned(range + y * width + x));
      if (--room == 0) carry();
    }
  }
  carry();
  return sums;
}

}  // namespace pyfic::PYFIC_ISA

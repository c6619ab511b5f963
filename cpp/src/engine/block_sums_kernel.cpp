#include "base/vectors.hpp"
#include "engine/block_sums.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

// Most rows are 4 to 16 samples long, so eight lanes serve better than the widest vector.
constexpr int kStripWidth = 8;
using Strip = xsimd::make_sized_batch_t<std::int16_t, kStripWidth>;
using StripSums = xsimd::batch<std::int32_t, Strip::arch_type>;

/// This many vectors of squares of 1020 fit in 31 bits.
constexpr int kMostVectors = 256;
constexpr std::int16_t kOnesThenZeros[2 * kStripWidth] = {1, 1, 1, 1, 1, 1, 1, 1};

/// Adds the sums of `rows` rows of at most kStripWidth samples, from column x on.
template <bool kIsMasked>
void add_strip(const std::int16_t* domain, std::ptrdiff_t stride, const std::int16_t* range,
               const std::int16_t* mask, int rows, int width, int x, StripSums* sums) {
  const Strip inside = Strip::load_unaligned(
      kOnesThenZeros + (x + kStripWidth > width ? x + kStripWidth - width : 0));
  for (std::ptrdiff_t y = 0; y < rows; ++y) {
    Strip samples = Strip::load_unaligned(domain + y * stride + x) * inside;
    if (kIsMasked) samples *= Strip::load_unaligned(mask + y * width + x);
    sums[0] += multiply_pairs(samples, inside);
    sums[1] += multiply_pairs(samples, samples);
    sums[2] += multiply_pairs(samples, Strip::load_unaligned(range + y * width + x));
  }
}

/// The sum of each of three vectors.
BlockSums totals(const StripSums* sums) {
  const StripSums first = xsimd::zip_lo(sums[0], sums[2]) + xsimd::zip_hi(sums[0], sums[2]);
  const StripSums second = xsimd::zip_lo(sums[1], sums[1]) + xsimd::zip_hi(sums[1], sums[1]);
  std::int32_t values[StripSums::size];
  (xsimd::zip_lo(first, second) + xsimd::zip_hi(first, second)).store_unaligned(values);
  return {values[0], values[1], values[2]};
}

/// For blocks whose sums may overflow 32 bits, and for masks.
PYFIC_FLATTEN BlockSums sum_in_pieces(const std::int16_t* domain, std::ptrdiff_t stride,
                                      const std::int16_t* range, const std::int16_t* mask,
                                      int height, int width) {
  BlockSums whole{};
  for (std::ptrdiff_t y = 0; y < height; y += kMostVectors) {
    const int rows = height - y < kMostVectors ? static_cast<int>(height - y) : kMostVectors;
    for (int x = 0; x < width; x += kStripWidth) {
      StripSums sums[3] = {0, 0, 0};
      if (mask != nullptr) {
        add_strip<true>(domain + y * stride, stride, range + y * width, mask + y * width, rows,
                        width, x, sums);
      } else {
        add_strip<false>(domain + y * stride, stride, range + y * width, nullptr, rows, width, x,
                         sums);
      }
      const BlockSums piece = totals(sums);
      whole = {whole.sum + piece.sum, whole.squares + piece.squares, whole.product + piece.product};
    }
  }
  return whole;
}

}  // namespace

BlockSums block_sums(const std::int16_t* domain, std::ptrdiff_t stride, const std::int16_t* range,
                     const std::int16_t* mask, int height, int width) {
  if (mask != nullptr || width > kStripWidth || height > kMostVectors) {
    return sum_in_pieces(domain, stride, range, mask, height, width);
  }
  StripSums sums[3] = {0, 0, 0};
  add_strip<false>(domain, stride, range, nullptr, height, width, 0, sums);
  return totals(sums);
}

}  // namespace pyfic::PYFIC_ISA

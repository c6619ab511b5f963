#include "base/vectors.hpp"
#include "engine/block_sums.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

/// Strips of a block go down it a row at a time. Most are narrow, so there are two widths.
using ThinStrip = xsimd::make_sized_batch_t<std::int16_t, 8>;
using WideStrip = xsimd::batch<std::int16_t, Slim>;

/// This many vectors of squares of 1020 fit in 31 bits.
constexpr int kMostVectors = 128;
constexpr std::int16_t kOnesThenZeros[32] = {1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};

/// The sums of `rows` rows of a strip, from column x on.
template <class Strip, bool kIsMasked>
BlockSums sum_strip(const std::int16_t* domain, std::ptrdiff_t stride, const std::int16_t* range,
                    const std::int16_t* mask, int rows, int width, int x) {
  xsimd::batch<std::int32_t, typename Strip::arch_type> sums[3] = {0, 0, 0};
  const Strip inside =
      Strip::load_unaligned(kOnesThenZeros + (width - x < 16 ? 16 - width + x : 0));
  for (std::ptrdiff_t y = 0; y < rows; ++y) {
    Strip samples = Strip::load_unaligned(domain + y * stride + x) * inside;
    if (kIsMasked) samples *= Strip::load_unaligned(mask + y * width + x);
    sums[0] += multiply_pairs(samples, inside);
    sums[1] += multiply_pairs(samples, samples);
    sums[2] += multiply_pairs(samples, Strip::load_unaligned(range + y * width + x));
  }
  return {xsimd::reduce_add(sums[0]), xsimd::reduce_add(sums[1]), xsimd::reduce_add(sums[2])};
}

PYFIC_FLATTEN BlockSums sum_in_pieces(const std::int16_t* domain, std::ptrdiff_t stride,
                                      const std::int16_t* range, const std::int16_t* mask,
                                      int height, int width) {
  BlockSums whole{};
  for (std::ptrdiff_t y = 0; y < height; y += kMostVectors) {
    const int rows = height - y < kMostVectors ? static_cast<int>(height - y) : kMostVectors;
    for (int x = 0; x < width; x += WideStrip::size) {
      const BlockSums piece =
          mask != nullptr
              ? sum_strip<WideStrip, true>(domain + y * stride, stride, range + y * width,
                                           mask + y * width, rows, width, x)
              : sum_strip<WideStrip, false>(domain + y * stride, stride, range + y * width, nullptr,
                                            rows, width, x);
      whole = {whole.sum + piece.sum, whole.squares + piece.squares, whole.product + piece.product};
    }
  }
  return whole;
}

}  // namespace

BlockSums block_sums(const std::int16_t* domain, std::ptrdiff_t stride, const std::int16_t* range,
                     const std::int16_t* mask, int height, int width) {
  if (mask != nullptr || width > int{ThinStrip::size} || height > kMostVectors)
    return sum_in_pieces(domain, stride, range, mask, height, width);
  return sum_strip<ThinStrip, false>(domain, stride, range, nullptr, height, width, 0);
}

}  // namespace pyfic::PYFIC_ISA

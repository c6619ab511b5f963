#include "base/vectors.hpp"
#include "workbench/merge/cell_sums.hpp"

namespace pyfic::merge::PYFIC_ISA {

PYFIC_FLATTEN BlockSums sum_cells(const Phases& phases, const TurnedCell* cells, const int* numbers,
                                  std::size_t count, int y, int x) {
  using TwoRows = xsimd::make_sized_batch_t<std::int16_t, 8>;
  using Sums = xsimd::batch<std::int32_t, TwoRows::arch_type>;
  // So many cells of 4 x 4, the usual size, are summed before their squares could pass 31 bits.
  constexpr std::size_t kAtOnce = 128;
  const auto two_rows = [](const std::int16_t* row, std::ptrdiff_t stride) {
    const auto wide = [](const std::int16_t* samples) {
      return xsimd::bitwise_cast<std::int64_t>(TwoRows::load_unaligned(samples));
    };
    return xsimd::bitwise_cast<std::int16_t>(xsimd::zip_lo(wide(row), wide(row + stride)));
  };
  const std::ptrdiff_t stride = phases.stride;
  BlockSums total{};
  for (std::size_t first = 0; first < count; first += kAtOnce) {
    Sums sums[3] = {0, 0, 0};
    for (std::size_t i = first; i < count && i < first + kAtOnce; ++i) {
      const TurnedCell& cell = cells[numbers[i]];
      const int top = cell.y + y - (cell.y + y < phases.height ? 0 : phases.height);
      const int left = cell.x + x - (cell.x + x < phases.width ? 0 : phases.width);
      const std::int16_t* block =
          phases.planes[(top & 1) * 2 + (left & 1)] + (top >> 1) * stride + (left >> 1);
      if (cell.height != 4 || cell.width != 4) {
        const BlockSums own = pyfic::PYFIC_ISA::block_sums(block, stride, cell.pixels, nullptr,
                                                           cell.height, cell.width);
        total = {total.sum + own.sum, total.squares + own.squares, total.product + own.product};
        continue;
      }
      unroll<2>([&](std::ptrdiff_t half) {
        const TwoRows samples = two_rows(block + 2 * half * stride, stride);
        sums[0] += multiply_pairs(samples, TwoRows(1));
        sums[1] += multiply_pairs(samples, samples);
        sums[2] += multiply_pairs(samples, TwoRows::load_unaligned(cell.pixels + 8 * half));
      });
    }
    total = {total.sum + xsimd::reduce_add(sums[0]), total.squares + xsimd::reduce_add(sums[1]),
             total.product + xsimd::reduce_add(sums[2])};
  }
  return total;
}

}  // namespace pyfic::merge::PYFIC_ISA

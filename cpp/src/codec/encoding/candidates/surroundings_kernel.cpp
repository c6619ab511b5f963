#include "codec/encoding/candidates/scoring.hpp"
#include "codec/encoding/candidates/surroundings.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

constexpr float kNever = -1e30F;
constexpr int kMaxRows = 16;

struct Scores {
  alignas(32) float profits[kMaxRows][16];
  alignas(32) float gains[kMaxRows][16];
  alignas(32) float levels[kMaxRows][16];
  Floats best{kNever};
};

Ints box_sums(const std::int32_t* table, const WindowJob& job) {
  const std::int32_t* below = table + job.height * job.stride;
  return Ints::load_unaligned(below + job.width) - Ints::load_unaligned(below) -
         Ints::load_unaligned(table + job.width) + Ints::load_unaligned(table);
}

/// Scores `Rows` rows of kLanes domains.
template <int Rows>
void score_rows(const WindowJob& job, int row, int column, Scores& scores) {
  const std::ptrdiff_t stride = job.stride;
  const std::ptrdiff_t corner = row * stride + column;
  Ints products[Rows];
  for (Ints& product : products) product = Ints(0);
  for (int y = 0; y < job.height; ++y) {
    const std::int16_t* range = job.range + y * job.range_stride;
    const std::int32_t* pairs = job.pairs + corner + y * stride;
    for (int x = 0; x < job.width; x += 4) {
      const Ints left = broadcast_pair(range + x);
      const Ints right = broadcast_pair(range + x + 2);
      for (int i = 0; i < Rows; ++i) {
        products[i] += multiply_pairs(left, Ints::load_unaligned(pairs + i * stride + x)) +
                       multiply_pairs(right, Ints::load_unaligned(pairs + i * stride + x + 2));
      }
    }
  }

  const float per_pixel = 1 / static_cast<float>(job.height * job.width);
  alignas(32) static constexpr float kLaneNumbers[8] = {0, 1, 2, 3, 4, 5, 6, 7};
  const auto is_inside =
      Floats::load_aligned(kLaneNumbers) < static_cast<float>(job.columns - column);
  for (int i = 0; i < Rows; ++i) {
    const auto [whole_level, gain] =
        best_scales(products[i], box_sums(job.sums + corner + i * stride, job),
                    box_sums(job.squares + corner + i * stride, job), Floats(job.range_mean),
                    per_pixel, job.scale_unit, job.max_level);
    const Floats level = xsimd::to_float(whole_level);
    const Floats bits = Floats::load_unaligned(job.bits + (row + i) * kWindowStride + column) +
                        xsimd::select(level < 0.0F, Floats(job.negative_bits), Floats(0));
    const Floats profit = xsimd::select(is_inside, gain * job.per_lambda - bits, Floats(kNever));
    profit.store_aligned(scores.profits[row + i] + column);
    gain.store_aligned(scores.gains[row + i] + column);
    level.store_aligned(scores.levels[row + i] + column);
    scores.best = xsimd::max(scores.best, profit);
  }
}

}  // namespace

WindowMatch search_window(const WindowJob& job) {
  Scores scores;
  for (int column = 0; column < job.columns; column += kLanes) {
    int row = 0;
    for (; job.rows - row >= 7; row += 7) score_rows<7>(job, row, column, scores);
    for (; job.rows - row >= 3; row += 3) score_rows<3>(job, row, column, scores);
    for (; row < job.rows; ++row) score_rows<1>(job, row, column, scores);
  }
  const float best = xsimd::reduce_max(scores.best);
  if (best <= job.least_profit) return {};
  for (int row = 0;; ++row) {
    for (int first = 0; first < job.columns; first += kLanes) {
      if (xsimd::none(Floats::load_aligned(scores.profits[row] + first) == best)) continue;
      int column = first;
      while (scores.profits[row][column] != best) ++column;
      return {best, scores.gains[row][column], row, column,
              static_cast<int>(scores.levels[row][column])};
    }
  }
}

}  // namespace pyfic::codec::PYFIC_ISA

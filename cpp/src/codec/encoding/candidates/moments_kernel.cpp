#include "codec/encoding/candidates/moments.hpp"

#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {

void cell_moments(Patch cells, int width, std::int32_t* __restrict sums,
                  std::int32_t* __restrict squares) {
  alignas(32) std::int32_t half_sums[32];
  alignas(32) std::int32_t half_squares[32];
  for (int half = 0; 2 * half < width; half += kLanes) {
    Ints sum(0);
    Ints square(0);
    for (int y = 0; y < 4; ++y) {
      const Ints values = load_run(cells.values + y * cells.stride + 2 * half);
      sum += multiply_pairs(values, Ints(0x10001));
      square += multiply_pairs(values, values);
    }
    sum.store_aligned(half_sums + half);
    square.store_aligned(half_squares + half);
  }
  for (int cell = 0; 4 * cell < width; ++cell) {
    sums[cell] = half_sums[2 * cell] + half_sums[2 * cell + 1];
    squares[cell] = half_squares[2 * cell] + half_squares[2 * cell + 1];
  }
}

void halve_rows(Patch rows, int count, std::int16_t* __restrict halved) {
  const std::int16_t* upper = rows.values;
  const std::int16_t* lower = upper + rows.stride;
  for (int x = 0; x < count; ++x) {
    const auto sum = static_cast<std::uint16_t>(upper[2 * x] + upper[2 * x + 1] + lower[2 * x] +
                                                lower[2 * x + 1] + 16);
    halved[x] = static_cast<std::int16_t>((sum >> 5) - 512);
  }
}

}  // namespace pyfic::codec::PYFIC_ISA

#include "codec/search/domains.hpp"

#include <algorithm>
#include <vector>

namespace pyfic::codec {

Domains::Domains(const Plane& plane)
    : pairs(plane.height() / 2 + 1, plane.width() / 2 + 1),
      sums(pairs.height(), pairs.width()),
      squares(pairs.height(), pairs.width()) {
  // Vector loads run past the last domain, into zeros.
  const int width = plane.width() / 2;
  const int padded = width + Plane::kMarginColumns;
  std::vector<int> values(padded + 1);
  std::fill_n(sums.row(0), padded + 1, 0);
  std::fill_n(squares.row(0), padded + 1, 0);
  for (int y = 0; y < plane.height() / 2; ++y) {
    const Sample* upper = plane.row(2 * y);
    const Sample* lower = plane.row(2 * y + 1);
    for (int x = 0; x < width; ++x) {
      const int sum = upper[2 * x] + upper[2 * x + 1] + lower[2 * x] + lower[2 * x + 1];
      values[x] = (sum + 2 * kUnit) / (4 * kUnit) - kMaxSize;
    }
    std::int32_t* row = pairs.row(y);
    for (int x = 0; x < padded; ++x) row[x] = values[x + 1] * 65536 + (values[x] & 0xFFFF);

    const std::int32_t* sums_above = sums.row(y);
    const std::int32_t* squares_above = squares.row(y);
    std::int32_t* sums_row = sums.row(y + 1);
    std::int32_t* squares_row = squares.row(y + 1);
    int sum = 0;
    std::uint32_t square = 0;
    for (int x = 0; x <= padded; ++x) {
      sums_row[x] = sums_above[x] + sum;
      squares_row[x] =
          static_cast<std::int32_t>(static_cast<std::uint32_t>(squares_above[x]) + square);
      sum += values[x];
      square += static_cast<std::uint32_t>(values[x] * values[x]);
    }
  }
}

}  // namespace pyfic::codec

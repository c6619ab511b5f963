#include "codec/encoding/candidates/domains.hpp"

#include <algorithm>

namespace pyfic::codec {
namespace {

/// Vector loads run past the last domain, into zeros.
constexpr int kOverrun = 16;

}  // namespace

Domains::Domains(const Plane& plane, bool with_tables)
    : values(plane.height() / 2, plane.width() / 2) {
  const auto halve = PYFIC_DISPATCH(halve_rows);
  for (int y = 0; y < values.height(); ++y) {
    halve({plane.row(2 * y), plane.stride()}, values.width(), values.row(y));
    std::fill_n(values.row(y) + values.width(), kOverrun + 1, 0);
  }
  if (with_tables) build_tables();
}

void Domains::build_tables() {
  for (Grid<std::int32_t>* table : {&pairs, &sums, &squares})
    *table = Grid<std::int32_t>(values.height() + 1, values.width());
  const int width = values.width() + kOverrun;
  std::fill_n(sums.row(0), width + 1, 0);
  std::fill_n(squares.row(0), width + 1, 0);
  for (int y = 0; y < values.height(); ++y) {
    const Sample* row = values.row(y);
    std::int32_t* pairs_row = pairs.row(y);
    for (int x = 0; x < width; ++x) pairs_row[x] = row[x + 1] * 65536 + (row[x] & 0xFFFF);

    const std::int32_t* sums_above = sums.row(y);
    const std::int32_t* squares_above = squares.row(y);
    std::int32_t* sums_row = sums.row(y + 1);
    std::int32_t* squares_row = squares.row(y + 1);
    int sum = 0;
    std::uint32_t square = 0;
    for (int x = 0; x <= width; ++x) {
      sums_row[x] = sums_above[x] + sum;
      squares_row[x] =
          static_cast<std::int32_t>(static_cast<std::uint32_t>(squares_above[x]) + square);
      sum += row[x];
      square += static_cast<std::uint32_t>(row[x] * row[x]);
    }
  }
}

Plane coarsened(const Plane& plane) {
  Plane result(plane.height(), plane.width());
  for (int y = 0; y < plane.height(); ++y) {
    std::transform(plane.row(y), plane.row(y) + plane.width(), result.row(y),
                   [](Sample sample) { return static_cast<Sample>((sample >> 3) - 512); });
  }
  return result;
}

}  // namespace pyfic::codec

#include "codec/syntax/shades.hpp"

namespace pyfic::codec {

Shades::Shades(const Pair& size)
    : cells_{((size[kY] - 1) >> kShadeLog) + 1, ((size[kX] - 1) >> kShadeLog) + 1},
      shades_(static_cast<std::size_t>(rows()) * columns(), kPlainShade) {}

PYFIC_NOINLINE RootShades::RootShades(const Shades& shades, const Block& root) {
  // Runs 4 to 7 are single cells, and each other run joins two.
  std::array<std::array<int, 8>, 8> sums{};
  std::array<std::array<int, 8>, 8> leasts{};
  for (int down = 7; down > 0; --down) {
    const int row = std::min((root.corner[kY] >> kShadeLog) + down - 4, shades.rows() - 1);
    for (int across = 7; across > 0; --across) {
      int& sum = sums[down][across];
      int& least = leasts[down][across];
      if (down >= 4 && across >= 4) {
        sum = least = shades.at(
            row, std::min((root.corner[kX] >> kShadeLog) + across - 4, shades.columns() - 1));
      } else {
        const Pair first = down < 4 ? Pair{2 * down, across} : Pair{down, 2 * across};
        const Pair second = down < 4 ? Pair{2 * down + 1, across} : Pair{down, 2 * across + 1};
        sum = sums[first[kY]][first[kX]] + sums[second[kY]][second[kX]];
        least = std::min(leasts[first[kY]][first[kX]], leasts[second[kY]][second[kX]]);
      }
      // An error over several cells shows most in the finest.
      const auto count_log =
          static_cast<int>(6 - std::bit_width(1U * down) - std::bit_width(1U * across));
      nodes_[down][across] = static_cast<std::uint8_t>(((sum >> count_log) + least + 1) / 2);
    }
  }
}

}  // namespace pyfic::codec

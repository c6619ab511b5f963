#pragma once

// The clear pixels and the opaque ones are coded exactly. The alpha plane serves the rest.

#include "base/range_coder.hpp"
#include "codec/syntax/plane.hpp"

namespace pyfic::codec {

enum class Coverage : std::uint8_t { kClear, kPartial, kOpaque };
using CoverageMask = Grid<Coverage>;

inline Coverage coverage_of(int alpha, int opaque) {
  return alpha == 0 ? Coverage::kClear : alpha == opaque ? Coverage::kOpaque : Coverage::kPartial;
}

inline bool is_clear(Coverage coverage) { return coverage == Coverage::kClear; }

/// The alpha nearest to a decoded one that has this coverage.
inline int covered(Coverage coverage, int alpha, int opaque) {
  return coverage == Coverage::kClear    ? 0
         : coverage == Coverage::kOpaque ? opaque
                                         : std::clamp(alpha, 1, opaque - 1);
}

/// Writes or reads the mask. All that lies outside it counts as clear.
template <class Coder>
void code_coverage(Coder& coder, CoverageMask& mask) {
  constexpr int kNeighbourhoods = 729;
  std::vector<BitModel> differs(kNeighbourhoods);
  std::vector<BitModel> skips_one(kNeighbourhoods);
  BitModel repeats;
  const int width = mask.width();
  for (int y = -2; y < mask.height(); ++y) {
    Coverage* row = mask.row(y);
    row[-2] = row[-1] = row[width] = Coverage::kClear;
    if (y < 0 || Coder::kReads) std::fill_n(row, width, Coverage::kClear);
    if (y < 0) continue;
    const Coverage* above = mask.row(y - 1);
    const Coverage* higher = mask.row(y - 2);
    if (coder.code(repeats, std::equal(row, row + width, above))) {
      std::copy_n(above, width, row);
      continue;
    }
    for (int x = 0; x < width; ++x) {
      int context = 0;
      for (const Coverage near :
           {row[x - 1], above[x], above[x - 1], above[x + 1], row[x - 2], higher[x]})
        context = 3 * context + static_cast<int>(near);
      const auto left = static_cast<int>(row[x - 1]);
      const int given = (static_cast<int>(row[x]) - left + 3) % 3;
      int change = 0;
      if (coder.code(differs[context], given != 0))
        change = coder.code(skips_one[context], given == 2) ? 2 : 1;
      row[x] = static_cast<Coverage>((left + change) % 3);
    }
  }
}

/// Gives the pixels for which `is_hidden(coverage)` the values that are cheapest to code: the mean
/// of what shows in the smallest aligned square round them. So no hidden colour can bleed.
void fill_hidden(Plane& plane, const CoverageMask& mask, bool (*is_hidden)(Coverage));

/// Makes the alpha plane alone say what the mask does, so that it can be resampled.
void merge_coverage(Plane& alpha, const CoverageMask& mask);

}  // namespace pyfic::codec

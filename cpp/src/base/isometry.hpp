#pragma once

// An isometry flips a block left-right (bit 0), then top-bottom (1), then transposes it (2).

#include "base/hints.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

/// The isometry that does `first`, and then `second`.
constexpr int after(int second, int first) {
  // Past a transposition, the two flips trade places.
  const bool trades_flips = (first & 4) != 0 && (second & 1) != (second >> 1 & 1);
  return first ^ second ^ (trades_flips ? 3 : 0);
}

/// A block as an isometry shows it.
template <class Sample>
struct Turned {
  PYFIC_INLINE Turned(const View<Sample>& block, int isometry) {
    const std::ptrdiff_t right = (isometry & 1) != 0 ? -1 : 1;
    const std::ptrdiff_t below = (isometry & 2) != 0 ? -block.stride : block.stride;
    first = block.data + ((isometry & 1) != 0 ? block.width - 1 : 0) +
            ((isometry & 2) != 0 ? (block.height - 1) * block.stride : 0);
    down = (isometry & 4) != 0 ? right : below;
    across = (isometry & 4) != 0 ? below : right;
  }

  PYFIC_INLINE Sample& operator()(int y, int x) const { return first[y * down + x * across]; }

  Sample* first;
  std::ptrdiff_t down;
  std::ptrdiff_t across;
};

/// Writes `range` into `target`, which has its domain's shape, with `isometry` undone.
template <class Source, class Target>
void unturn(const View<Source>& range, int isometry, const View<Target>& target) {
  const Turned<Target> turned(target, isometry);
  for (int y = 0; y < range.height; ++y) {
    const Source* row = range.row(y);
    Target* first = &turned(y, 0);
    // Flips copy whole rows, which compilers vectorize.
    if (turned.across == 1) {
      std::copy_n(row, range.width, first);
    } else if (turned.across == -1) {
      std::reverse_copy(row, row + range.width, first + 1 - range.width);
    } else {
      for (int x = 0; x < range.width; ++x) turned(y, x) = row[x];
    }
  }
}

/// Part of a plane.
template <class Sample>
View<Sample> crop(const View<Sample>& plane, const Rect& box) {
  return {&plane(box.y, box.x), box.height, box.width, plane.stride};
}

// An index holds each domain in a standard pose. Of a range's variants, all but the one in that
// pose are then far from nearly every domain.

inline constexpr int kPoseBits = 3;
inline constexpr int kPoses = 1 << kPoseBits;

/// Which changes of a block the quantizer and the pool allow.
struct Symmetries {
  bool negates = false;
  bool flips = false;
  bool transposes = false;
};

}  // namespace pyfic

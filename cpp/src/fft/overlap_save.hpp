#pragma once

// Overlap-save: a plane is correlated in tiles of a size that suits the transform and the cache.

#include "fft/transform.hpp"

namespace pyfic {

/// With longer sides, lines outgrow the first-level cache, and planes the second.
template <class Real>
inline constexpr int kLongestFastSide = 1024 / sizeof(Real);

/// One direction of a plane that is correlated with a block.
struct TiledAxis {
  /// The samples at which the block may start, and its length.
  int starts;
  int extent;
  /// The number of samples in a period of the plane, or 0 if it has none that a tile could use.
  int period = 0;
  int longest_fast_side = kLongestFastSide<double>;

  /// How many starts one tile serves; below 1 if it is too short.
  [[nodiscard]] int reach(int side) const { return side == period ? side : side - extent + 1; }

  /// The number of samples that tiles of this side transform, weighted by a rough model of the time
  /// for each: 35% more for each doubling past the longest fast side, and 4% less for each halving.
  [[nodiscard]] double cost(int side) const {
    if (reach(side) < 1) return std::numeric_limits<double>::infinity();
    const double tiles = std::ceil(std::max(starts, 1) / static_cast<double>(reach(side)));
    const double doublings = std::log2(static_cast<double>(side) / longest_fast_side);
    return side * tiles * (1 + doublings * (doublings > 0 ? 0.35 : 0.04));
  }

  /// The side of radix-2 tile that costs least.
  [[nodiscard]] int best_side() const {
    int best = kLeastRadix2Side;
    for (int side = best; side / 2 < starts + extent && side < 1 << 30; side *= 2) {
      if (cost(side) < cost(best)) best = side;
    }
    return best;
  }
};

/// A rectangle of corners, cut into the tiles that are fastest to correlate with one shape.
struct Tiling {
  Tiling(const Rect& corners, Shape shape, Shape period = {})
      : down{corners.height, shape.height, period.height},
        across{corners.width, shape.width, period.width},
        size{down.best_side(), across.best_side()},
        tiles(corners, {down.reach(size.height), across.reach(size.width)}) {}

  /// In proportion to the time of one correlation with each tile.
  [[nodiscard]] double cost() const { return down.cost(size.height) * across.cost(size.width); }

  TiledAxis down;
  TiledAxis across;
  /// Of the transform.
  Shape size;
  Tiles tiles;
};

/// The block of value(y, x) wrapped round a plane of `size`, with what overlaps added up: in a
/// circular correlation the two are the same. The result lives in `storage`.
template <class Real, class Value>
View<const Real> fold(Shape block, Shape size, std::vector<Real>& storage, const Value& value) {
  const Shape folded{std::min(block.height, size.height), std::min(block.width, size.width)};
  storage.resize(folded.area());
  Real* target = storage.data();
  for (int y = 0; y < folded.height; ++y) {
    for (int x = 0; x < folded.width; ++x) *target++ = static_cast<Real>(value(y, x));
  }
  for (int y = 0; folded != block && y < folded.height; ++y) {
    for (int x = 0; x < folded.width; ++x) {
      double sum = 0;
      for (int i = y; i < block.height; i += size.height) {
        for (int j = x; j < block.width; j += size.width) sum += value(i, j);
      }
      storage[static_cast<std::size_t>(y) * folded.width + x] = static_cast<Real>(sum);
    }
  }
  return view_of(storage, folded);
}

}  // namespace pyfic

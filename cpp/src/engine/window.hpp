#pragma once

#include "base/rects.hpp"
#include "pyfic/code.hpp"

namespace pyfic {

/// The multiple of `step` at or below `position`, which is not negative. Most steps are powers of
/// two, and need no division.
template <class Integer>
Integer round_down(Integer position, int step) {
  return (step & (step - 1)) == 0 ? position & -step : position / step * step;
}

/// The multiples of a pool's step from `first` to `last`.
struct Positions {
  int first = 0;
  int last = -1;

  [[nodiscard]] bool empty() const { return last < first; }
  [[nodiscard]] bool holds(int position) const { return position >= first && position <= last; }
};

/// Where in the source the domains of one range may lie, under one isometry.
struct Window {
  Window() = default;
  Window(const Pool& pool, Shape source, const Rect& range, int isometry) {
    const Shape domain = shape_of(range).turned(isometry);
    down = along(pool, source.height, 2 * range.y + range.height, pool.shrink * domain.height);
    across = along(pool, source.width, 2 * range.x + range.width, pool.shrink * domain.width);
  }

  [[nodiscard]] bool empty() const { return down.empty() || across.empty(); }
  [[nodiscard]] bool holds(int y, int x) const { return down.holds(y) && across.holds(x); }

  Positions down;
  Positions across;

 private:
  /// Centres are doubled, so that they are whole.
  static Positions along(const Pool& pool, int side, std::int64_t centre, int extent) {
    std::int64_t first = 0;
    std::int64_t last = side - (pool.wrap ? 1 : extent);
    if (pool.radius) {
      first = std::max(first, ((centre - extent + 1) >> 1) - *pool.radius);
      last = std::min(last, ((centre - extent) >> 1) + *pool.radius);
    }
    if (last < first) return {};
    return {static_cast<int>(round_down(first + pool.step - 1, pool.step)),
            static_cast<int>(round_down(last, pool.step))};
  }
};

/// Throws std::invalid_argument if a field is out of range.
void check_pool(const Pool& pool);

}  // namespace pyfic

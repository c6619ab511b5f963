#pragma once

#include <algorithm>
#include <compare>
#include <cstdint>

namespace pyfic {

/// The size of a block.
struct Shape {
  int height = 0;
  int width = 0;

  [[nodiscard]] std::int64_t area() const { return std::int64_t{height} * width; }
  /// The shape of the domains that `isometry` turns into this one.
  [[nodiscard]] Shape turned(int isometry) const {
    return (isometry & 4) != 0 ? Shape{width, height} : *this;
  }
  auto operator<=>(const Shape&) const = default;
};

/// The least shape that holds both.
inline Shape enclosing(Shape a, Shape b) {
  return {std::max(a.height, b.height), std::max(a.width, b.width)};
}

}  // namespace pyfic

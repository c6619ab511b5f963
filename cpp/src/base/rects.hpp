#pragma once

#include "base/standard.hpp"
#include "pyfic/image.hpp"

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

/// Of anything that has a height and a width.
template <class Box>
Shape shape_of(const Box& box) {
  return {box.height, box.width};
}

template <class Box>
Rect frame_of(const Box& box) {
  return {0, 0, box.height, box.width};
}

/// A view that also serves where its samples are only read.
template <class Sample>
struct PackedView : View<Sample> {
  operator View<const Sample>() const
    requires(!std::is_const_v<Sample>)
  {
    return {this->data, this->height, this->width, this->stride};
  }
};

/// The packed rows in a vector or a span, as a plane.
template <class Samples>
auto view_of(Samples& samples, Shape shape) {
  using Sample = std::remove_pointer_t<decltype(samples.data())>;
  return PackedView<Sample>{{samples.data(), shape.height, shape.width, shape.width}};
}

inline bool operator==(const Rect& a, const Rect& b) {
  return a.y == b.y && a.x == b.x && shape_of(a) == shape_of(b);
}

inline bool is_empty(const Rect& rect) { return rect.height <= 0 || rect.width <= 0; }

// Kernels use the next two, so each unit has its own copy.

/// What two rectangles share. A side is 0 if that is nothing.
static inline Rect overlap(const Rect& a, const Rect& b) {
  const int top = a.y > b.y ? a.y : b.y;
  const int left = a.x > b.x ? a.x : b.x;
  const int bottom = a.y + a.height < b.y + b.height ? a.y + a.height : b.y + b.height;
  const int right = a.x + a.width < b.x + b.width ? a.x + a.width : b.x + b.width;
  return {top, left, bottom > top ? bottom - top : 0, right > left ? right - left : 0};
}

static inline bool holds(const Rect& rect, int y, int x) {
  return y >= rect.y && y < rect.y + rect.height && x >= rect.x && x < rect.x + rect.width;
}

/// The least rectangle that holds both. The first may be empty.
inline Rect enclosing(const Rect& a, const Rect& b) {
  if (is_empty(a)) return b;
  const int y = std::min(a.y, b.y);
  const int x = std::min(a.x, b.x);
  return {y, x, std::max(a.y + a.height, b.y + b.height) - y,
          std::max(a.x + a.width, b.x + b.width) - x};
}

/// The pixels of the blocks of one shape that have these corners.
inline Rect covered_by(const Rect& corners, Shape shape) {
  return {corners.y, corners.x, corners.height + shape.height - 1, corners.width + shape.width - 1};
}

/// A rectangle cut into tiles, in raster order and clipped at the right and the bottom.
class Tiles {
 public:
  Tiles(const Rect& whole, Shape tile)
      : whole_(whole),
        tile_(tile),
        rows_((whole.height + std::size_t{0} + tile.height - 1) / tile.height),
        columns_((whole.width + std::size_t{0} + tile.width - 1) / tile.width) {}

  [[nodiscard]] std::size_t size() const { return rows_ * columns_; }
  [[nodiscard]] Rect operator[](std::size_t index) const {
    const int y = static_cast<int>(index / columns_) * tile_.height;
    const int x = static_cast<int>(index % columns_) * tile_.width;
    return {whole_.y + y, whole_.x + x, std::min(tile_.height, whole_.height - y),
            std::min(tile_.width, whole_.width - x)};
  }

 private:
  Rect whole_;
  Shape tile_;
  std::size_t rows_;
  std::size_t columns_;
};

}  // namespace pyfic

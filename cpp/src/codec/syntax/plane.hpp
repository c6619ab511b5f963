#pragma once

#include "base/standard.hpp"
#include "pyfic/image.hpp"

namespace pyfic::codec {

/// Coded samples have 13 bits, so that a sum of four fits in 16. An 8-bit level is 32 of them.
using Sample = std::int16_t;
inline constexpr int kMaxSample = 8191;
inline constexpr int kSamplesPerLevel = 32;
inline constexpr int kWhite = 255 * kSamplesPerLevel;

/// A rectangle of values with a margin, which lets vector loops overrun a row.
template <class Value>
class Grid {
 public:
  static constexpr int kMarginRows = 16;
  static constexpr int kMarginColumns = 32;

  Grid() = default;
  /// The values start out undefined.
  Grid(int height, int width)
      : height_(height),
        width_(width),
        stride_((width + 3 * kMarginColumns - 1) / kMarginColumns * kMarginColumns),
        values_(new Value[size()]) {}

  [[nodiscard]] int height() const { return height_; }
  [[nodiscard]] int width() const { return width_; }
  [[nodiscard]] std::ptrdiff_t stride() const { return stride_; }
  [[nodiscard]] bool empty() const { return !values_; }
  [[nodiscard]] Value* row(int y) { return values_.get() + offset(y); }
  [[nodiscard]] const Value* row(int y) const { return values_.get() + offset(y); }

  [[nodiscard]] View<const Value> view(const Rect& box) const {
    return {row(box.y) + box.x, box.height, box.width, stride_};
  }

  [[nodiscard]] Grid copy() const {
    Grid result(height_, width_);
    std::memcpy(result.values_.get(), values_.get(), size() * sizeof(Value));
    return result;
  }

  void fill(Value value) { std::fill_n(values_.get(), size(), value); }

  /// Fills the margin with the nearest value inside.
  void extend() {
    for (int y = 0; y < height_; ++y) {
      Value* values = row(y);
      std::fill(values - kMarginColumns, values, values[0]);
      std::fill(values + width_, values + stride_ - kMarginColumns, values[width_ - 1]);
    }
    for (int y = 1; y <= kMarginRows; ++y) {
      std::copy_n(row(0) - kMarginColumns, stride_, row(-y) - kMarginColumns);
      std::copy_n(row(height_ - 1) - kMarginColumns, stride_,
                  row(height_ - 1 + y) - kMarginColumns);
    }
  }

 private:
  [[nodiscard]] std::size_t size() const {
    return static_cast<std::size_t>(height_ + 2 * kMarginRows) * static_cast<std::size_t>(stride_);
  }
  [[nodiscard]] std::ptrdiff_t offset(int y) const {
    return (y + kMarginRows) * stride_ + kMarginColumns;
  }

  int height_ = 0;
  int width_ = 0;
  std::ptrdiff_t stride_ = 0;
  std::unique_ptr<Value[]> values_;
};

using Plane = Grid<Sample>;

}  // namespace pyfic::codec

#pragma once

// Cells of 8 x 8 pixels that repeat an earlier part of their tile. The copies are made last, in all
// planes, from filtered pixels: so none is blurred twice, and an exact repeat is as good as its
// source.

#include "base/range_coder.hpp"
#include "base/rects.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

inline constexpr int kCopySide = 8;

/// From a cell to its source. Zero stands for no copy.
struct Offset {
  std::int16_t y = 0;
  std::int16_t x = 0;

  bool operator==(const Offset&) const = default;
  [[nodiscard]] bool is_copy() const { return *this != Offset{}; }
};

/// The offsets used lately, the latest first.
class RecentOffsets {
 public:
  static constexpr std::size_t kCapacity = 64;

  [[nodiscard]] std::span<const Offset> all() const { return offsets_; }
  void use(Offset offset);

 private:
  std::vector<Offset> offsets_;
};

class Copies {
 public:
  /// None yet.
  explicit Copies(const Pair& size = {}) : size_(size) {}

  [[nodiscard]] int rows() const { return (size_[kY] + kCopySide - 1) / kCopySide; }
  [[nodiscard]] int columns() const { return (size_[kX] + kCopySide - 1) / kCopySide; }
  [[nodiscard]] bool empty() const { return offsets_.empty(); }

  /// No copy outside the tile.
  [[nodiscard]] Offset at(int row, int column) const {
    return empty() || row < 0 || column < 0 || column >= columns()
               ? Offset{}
               : offsets_[row * columns() + column];
  }
  void set(int row, int column, Offset offset);

  /// Cut at the tile's border.
  [[nodiscard]] Rect cell(int row, int column) const {
    return overlap({row * kCopySide, column * kCopySide, kCopySide, kCopySide},
                   {0, 0, size_[kY], size_[kX]});
  }
  /// Whether a cell's source lies in the tile, and in cells that come before it.
  [[nodiscard]] bool allows(const Rect& cell, Offset offset) const {
    return cell.y + offset.y >= 0 && cell.x + offset.x >= 0 &&
           cell.x + offset.x + cell.width <= size_[kX] &&
           (offset.y + cell.height <= 0 || (offset.y <= 0 && offset.x + cell.width <= 0));
  }

  /// Calls visit(cell, offset) for each copy, in order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (int row = 0; row < rows() && !empty(); ++row) {
      for (int column = 0; column < columns(); ++column)
        if (at(row, column).is_copy()) visit(cell(row, column), at(row, column));
    }
  }

 private:
  Pair size_;
  std::vector<Offset> offsets_;
};

void copy_cell(std::span<Plane> planes, const Rect& cell, Offset offset);
void apply_copies(const Copies& copies, std::span<Plane> planes);

/// Both throw DecodeError for a copy that is not allowed.
void code_copies(RangeReader& coder, Copies& copies);
void code_copies(RangeWriter& coder, Copies& copies);

}  // namespace pyfic::codec

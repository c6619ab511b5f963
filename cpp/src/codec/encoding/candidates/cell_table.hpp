#pragma once

#include <array>
#include <cstdint>

#include "codec/encoding/candidates/moments.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

/// For any block of a root that may be mapped: the sum of its samples, and of their squares.
class CellTable {
 public:
  struct Sums {
    std::int64_t values = 0;
    std::int64_t squares = 0;
  };

  CellTable(const Plane& plane, const Block& root) : origin_(root.corner) {
    const auto moments = PYFIC_DISPATCH(cell_moments);
    for (int row = 0; row < root.side(kY) >> kLeastMappedLog; ++row) {
      const int y = origin_[kY] + (row << kLeastMappedLog);
      std::array<std::int32_t, kCells> values{};
      std::array<std::int32_t, kCells> squares{};
      moments({plane.row(y) + origin_[kX], plane.stride()}, root.side(kX), values.data(),
              squares.data());
      Sums along;
      for (int column = 0; column < kCells; ++column) {
        along = {along.values + values[column], along.squares + squares[column]};
        const Sums& above = table_[row][column + 1];
        table_[row + 1][column + 1] = {above.values + along.values, above.squares + along.squares};
      }
    }
  }

  /// `block` is placed in the plane.
  [[nodiscard]] Sums over(const Block& block) const {
    const int top = (block.corner[kY] - origin_[kY]) >> kLeastMappedLog;
    const int left = (block.corner[kX] - origin_[kX]) >> kLeastMappedLog;
    const int bottom = top + (block.side(kY) >> kLeastMappedLog);
    const int right = left + (block.side(kX) >> kLeastMappedLog);
    const auto total = [&](std::int64_t Sums::* part) {
      return table_[bottom][right].*part - table_[bottom][left].*part - table_[top][right].*part +
             table_[top][left].*part;
    };
    return {total(&Sums::values), total(&Sums::squares)};
  }

 private:
  static constexpr int kCells = kRootSide >> kLeastMappedLog;

  Pair origin_;
  std::array<std::array<Sums, kCells + 1>, kCells + 1> table_{};
};

}  // namespace pyfic::codec

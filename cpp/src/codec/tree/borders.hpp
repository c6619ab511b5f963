#pragma once

// What the leaves above and to the left of a node look like, in constant time.

#include <array>
#include <cstdint>
#include <vector>

#include "base/hints.hpp"
#include "codec/tree/network.hpp"

namespace pyfic::codec {

inline Mark mark_of(const Node& leaf, bool is_mapped) {
  const auto word = [](int value) { return static_cast<std::uint32_t>(value); };
  return {word(2 * leaf.mean), word(leaf.mean),
          word(leaf.block.log[kY] + (leaf.block.log[kX] << 16)),
          word((is_mapped ? 1 : 0) + (leaf.magnitude() << 16))};
}

inline Mark operator+(Mark sum, const Mark& mark) {
  for (int i = 0; i < 4; ++i) sum.words[i] += mark.words[i];
  return sum;
}

/// Running sums of marks along one grid line.
using Line = std::array<Mark, kRootSide + 5>;

/// The lines inside one root.
class Borders {
 public:
  /// line(kX, y) runs along x above row y; line(kY, x) runs along y left of column x.
  [[nodiscard]] Line& line(int axis, int position) { return lines_[axis][position]; }

  /// Where a block's border along an axis starts.
  [[nodiscard]] const Mark* before(const Block& block, int axis) const {
    return &lines_[axis][block.corner[1 - axis]][block.corner[axis]];
  }

  /// Starts to load what add() will write to.
  void prefetch(const Block& block) const {
    const auto [y, x] = block.corner;
    PYFIC_PREFETCH(&lines_[kY][x + block.side(kX)][y]);
    PYFIC_PREFETCH(&lines_[kX][y + block.side(kY)][x]);
  }

  /// Leaves reach each line in order, so what is written past a leaf's end is never read.
  void add(const Block& leaf, const Mark mark) {
    const auto [y, x] = leaf.corner;
    const int height = leaf.side(kY);
    const int width = leaf.side(kX);
    extend(&lines_[kY][x + width][y], height, mark);
    extend(&lines_[kX][y + height][x], width, mark);
  }

 private:
  static void extend(Mark* sums, int count, const Mark mark) {
    Mark sum = sums[0];
    do {
      for (int i = 0; i < 4; ++i) *++sums = sum = sum + mark;
    } while ((count -= 4) > 0);
  }

  std::array<std::array<Line, kRootSide + 1>, 2> lines_{};
};

/// The lines between roots. A root may be entered once those above and to its left have been left.
class RootBorders {
 public:
  RootBorders(const RootGrid& grid, const std::vector<int>& means, bool is_chroma)
      : grid_(grid),
        means_(means),
        is_chroma_(is_chroma),
        lines_{std::vector<Line>(grid.rows()), std::vector<Line>(grid.columns())} {}

  Node enter(int index, Borders& borders) const {
    const Pair place = place_of(index);
    const Pair counts{grid_.rows(), grid_.columns()};
    Node root{{{0, 0}, grid_[index].log},        {}, {}, means_[index],
              trait_pair(0, is_chroma_ ? 1 : 0), 0};
    for (const int axis : {kY, kX}) {
      Line& line = borders.line(axis, 0);
      if (place[1 - axis] > 0) {
        line = lines_[axis][place[axis]];
      } else {
        for (int i = 0; i < kRootSide; ++i) line[i + 1] = line[i] + mark_of(root, false);
      }
      const int stride = axis == kY ? grid_.columns() : 1;
      const int next = place[axis] + 1 < counts[axis] ? index + stride : index;
      root.set_beyond(axis, means_[next], grid_[next].log);
    }
    return root;
  }

  void leave(int index, Borders& borders) {
    for (const int axis : {kY, kX})
      lines_[axis][place_of(index)[axis]] = borders.line(axis, grid_[index].side(1 - axis));
  }

 private:
  [[nodiscard]] Pair place_of(int index) const {
    return {index / grid_.columns(), index % grid_.columns()};
  }

  const RootGrid& grid_;
  const std::vector<int>& means_;
  bool is_chroma_;
  std::array<std::vector<Line>, 2> lines_;
};

}  // namespace pyfic::codec

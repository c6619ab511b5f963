#pragma once

// What the leaves above and to the left of a node look like, in constant time.

#include <algorithm>
#include <array>
#include <cstdint>
#include <vector>

#include "codec/tree/network.hpp"
#include "codec/tree/node.hpp"

namespace pyfic::codec {

/// A leaf's mean, log height, log width, whether it is mapped, and its magnitude, in bit fields
/// that each have room for a sum of 64.
using Mark = std::uint64_t;

inline Mark mark_of(const Node& leaf, bool is_mapped) {
  return static_cast<Mark>(leaf.mean) | static_cast<Mark>(leaf.block.log[kY]) << 27 |
         static_cast<Mark>(leaf.block.log[kX]) << 36 | static_cast<Mark>(is_mapped) << 45 |
         static_cast<Mark>(leaf.magnitude) << 52;
}

/// Running sums of marks along one grid line. Only differences matter, so they may wrap, and
/// start from anything.
using Line = std::array<Mark, kRootSide + 4>;

/// The lines inside one root.
class Borders {
 public:
  /// lines(kX, y) runs along x above row y; lines(kY, x) runs along y left of column x.
  [[nodiscard]] Line& line(int axis, int position) { return lines_[axis][position]; }

  /// Leaves reach each line in order, so what is written past a leaf's end is never read.
  void add(const Block& leaf, Mark mark) {
    for (const int axis : {kY, kX}) {
      Mark* sums = &lines_[axis][leaf.corner[1 - axis] + leaf.side(1 - axis)][leaf.corner[axis]];
      const Mark* const end = sums + leaf.side(axis);
      Mark sum = sums[0];
      do {
        for (int i = 0; i < 4; ++i) *++sums = sum += mark;
      } while (sums < end);
    }
  }

  void describe(const Node& node, Features& features) const {
    constexpr Mark kMeanField = (Mark{1} << 27) - 1;
    const Block& block = node.block;
    for (const int axis : {kY, kX}) {
      const Mark* sums = &lines_[axis][block.corner[1 - axis]][block.corner[axis]];
      const int side = block.side(axis);
      const int log = block.log[axis];
      const Mark whole = (sums[side] - sums[0]) << (kMaxLog - log);
      const Mark half = (sums[side / 2] - sums[0]) << (kMaxLog - log);
      const auto total = static_cast<int>(whole & kMeanField);
      const int slope = (total - 2 * static_cast<int>(half & kMeanField)) >> (kMaxLog - 1);
      const Beyond& beyond = node.beyond[axis];
      features.gradients[4 * axis] = log == 0 ? 0 : slope;
      features.gradients[4 * (1 - axis) + 1] = node.mean - (total >> kMaxLog);
      features.gradients[4 * axis + 2] = beyond.mean - node.mean;
      features.gradients[4 * axis + 3] = node.mean - beyond.ancestor_mean;
      std::int16_t* traits = features.traits + 6 * axis;
      traits[0] = static_cast<std::int16_t>(whole >> 27 & 511);
      traits[1] = static_cast<std::int16_t>(whole >> 36 & 511);
      traits[2] = static_cast<std::int16_t>(whole >> 45 & 127);
      traits[3] = static_cast<std::int16_t>(whole >> 52);
      traits[4] = static_cast<std::int16_t>(64 * beyond.log[kY]);
      traits[5] = static_cast<std::int16_t>(64 * beyond.log[kX]);
    }
    features.traits[12] = static_cast<std::int16_t>(64 * node.magnitude);
    features.shape = block.log[kY] * (kMaxLog + 1) + block.log[kX];
    features.path = node.path;
  }

 private:
  std::array<std::array<Line, kRootSide + 1>, 2> lines_{};
};

/// The lines between roots. A root may be entered once those above and to its left have been left.
class RootBorders {
 public:
  RootBorders(const RootGrid& grid, const std::vector<int>& means)
      : grid_(grid),
        means_(means),
        lines_{std::vector<Line>(grid.rows()), std::vector<Line>(grid.columns())} {}

  Node enter(int index, Borders& borders) const {
    const Pair place = place_of(index);
    const Pair counts{grid_.rows(), grid_.columns()};
    Node root{{{0, 0}, grid_[index].log}, means_[index], {}, 0, 0};
    for (const int axis : {kY, kX}) {
      Line& line = borders.line(axis, 0);
      if (place[1 - axis] > 0) {
        line = lines_[axis][place[axis]];
      } else {
        for (int i = 0; i <= kRootSide; ++i) line[i] = mark_of(root, false) * i;
      }
      const int stride = axis == kY ? grid_.columns() : 1;
      const int next = place[axis] + 1 < counts[axis] ? index + stride : index;
      const Pair log = grid_[next].log;
      root.beyond[axis] = {
          means_[next],
          root.mean,
          {static_cast<std::int16_t>(log[kY]), static_cast<std::int16_t>(log[kX])}};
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
  std::array<std::vector<Line>, 2> lines_;
};

}  // namespace pyfic::codec

#pragma once

// Partitions that are a grid of quadtrees, cut at the picture's border. A uniform partition is
// one that never splits.

#include "base/range_coder.hpp"
#include "base/rects.hpp"

namespace pyfic::stream {

inline bool in_raster_order(const Rect& a, const Rect& b) {
  return a.y != b.y ? a.y < b.y : a.x < b.x;
}

struct Forest {
  int height = 0;
  int width = 0;
  int root_height = 0;
  int root_width = 0;

  [[nodiscard]] Rect cut(const Rect& node) const { return overlap(node, frame_of(*this)); }

  /// Whether `node` is one of `ranges`, which are in raster order.
  [[nodiscard]] bool is_leaf(const Rect& node, std::span<const Rect> ranges) const {
    const auto found = std::ranges::lower_bound(ranges, node, in_raster_order);
    return found != ranges.end() && *found == cut(node);
  }

  static bool can_split(const Rect& node) { return node.height % 2 == 0 && node.width % 2 == 0; }

  /// Calls splits(node, depth) on every root and, depth first, on the quarters of those that do.
  template <class Splits>
  void walk(const Splits& splits) const {
    for (int y = 0; y < height; y += root_height) {
      for (int x = 0; x < width; x += root_width)
        descend({y, x, root_height, root_width}, 0, splits);
    }
  }

  /// Whether `ranges`, which are in raster order, are the leaves of some splitting of the roots.
  [[nodiscard]] bool has_leaves(std::span<const Rect> ranges) const {
    bool matches = true;
    walk([&](const Rect& node, int /*depth*/) {
      if (!matches || is_leaf(node, ranges)) return false;
      matches = can_split(node);
      return matches;
    });
    return matches;
  }

 private:
  template <class Splits>
  void descend(const Rect& node, int depth, const Splits& splits) const {
    if (node.y >= height || node.x >= width || !splits(node, depth)) return;
    const int down = node.height / 2;
    const int across = node.width / 2;
    for (const int y : {node.y, node.y + down}) {
      for (const int x : {node.x, node.x + across})
        descend({y, x, down, across}, depth + 1, splits);
    }
  }
};

/// The forest whose leaves are `ranges`, if there is one. They are in raster order.
inline std::optional<Forest> find_forest(int height, int width, std::span<const Rect> ranges) {
  const int tallest = std::ranges::max(ranges, {}, &Rect::height).height;
  const int widest = std::ranges::max(ranges, {}, &Rect::width).width;
  // The border may have cut the largest leaves short, on one side or on both.
  const int side = std::max(tallest, widest);
  const auto power = static_cast<int>(std::bit_ceil(static_cast<unsigned>(side)));
  for (const Forest& forest :
       {Forest{height, width, tallest, widest}, Forest{height, width, side, side},
        Forest{height, width, power, power}}) {
    if (forest.has_leaves(ranges)) return forest;
  }
  return std::nullopt;
}

/// Calls emit(leaf) for each leaf, depth first. The reader passes no `ranges`.
template <class Coder, class Emit>
void code_forest(Coder& coder, const Forest& forest, std::span<const Rect> ranges,
                 const Emit& emit) {
  // The depth of the latest leaf in each column and in each row: the neighbours of the next node.
  std::vector<std::uint8_t> above(forest.width);
  std::vector<std::uint8_t> left(forest.height);
  std::array<std::array<BitModel, 3>, 32> models;
  forest.walk([&](const Rect& node, int depth) {
    const int finer = (above[node.x] > depth ? 1 : 0) + (left[node.y] > depth ? 1 : 0);
    if (Forest::can_split(node) &&
        coder.code(models[depth][finer], !forest.is_leaf(node, ranges))) {
      return true;
    }
    const Rect leaf = forest.cut(node);
    std::fill_n(&above[leaf.x], leaf.width, static_cast<std::uint8_t>(depth));
    std::fill_n(&left[leaf.y], leaf.height, static_cast<std::uint8_t>(depth));
    emit(leaf);
    return false;
  });
}

}  // namespace pyfic::stream

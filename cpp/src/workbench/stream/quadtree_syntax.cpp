#include "workbench/stream/quadtree_syntax.hpp"

#include <bit>

namespace pyfic::stream {
namespace {

bool has_leaves(const Forest& forest, std::span<const Rect> ranges) {
  bool matches = true;
  forest.walk([&](const Rect& node, int /*depth*/) {
    if (!matches || forest.is_leaf(node, ranges)) return false;
    matches = Forest::can_split(node);
    return matches;
  });
  return matches;
}

}  // namespace

std::optional<Forest> find_forest(int height, int width, std::span<const Rect> ranges) {
  const int tallest = std::ranges::max(ranges, {}, &Rect::height).height;
  const int widest = std::ranges::max(ranges, {}, &Rect::width).width;
  // The border may have cut the largest leaves short, on one side or on both.
  const int side = std::max(tallest, widest);
  const auto power = static_cast<int>(std::bit_ceil(static_cast<unsigned>(side)));
  for (const Forest& forest :
       {Forest{height, width, tallest, widest}, Forest{height, width, side, side},
        Forest{height, width, power, power}}) {
    if (has_leaves(forest, ranges)) return forest;
  }
  return std::nullopt;
}

}  // namespace pyfic::stream

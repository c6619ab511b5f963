#include "coder/quadtree/far_domains.hpp"

#include "base/isometry.hpp"
#include "base/parallel.hpp"

namespace pyfic::coder {
namespace {

/// The squares of one shape in one tile, which share an index.
struct FarGroup {
  Rect tile;
  std::vector<Square*> squares = {};
  double bits = 0;
};

std::vector<FarGroup> groups_worth_a_search(std::span<const Prospect> prospects,
                                            const Setting& setting, const FarSearch& how) {
  const Shape tile = how.tile;
  const Shape picture = setting.shape;
  // An index takes time for each pixel of its tile, which a few bits would not repay.
  const double least_saving = std::max(0.004, 0.02 * how.bits_per_pixel);
  std::map<std::tuple<int, int, Shape>, FarGroup> by_place;
  for (const auto& [square, bits] : prospects) {
    const int top = square->box.y / tile.height * tile.height;
    const int left = square->box.x / tile.width * tile.width;
    FarGroup& group = by_place[{top, left, shape_of(square->box)}];
    group.tile = overlap({top, left, tile.height, tile.width}, frame_of(picture));
    group.squares.push_back(square);
    group.bits += bits;
  }
  std::vector<FarGroup> groups;
  for (auto& [place, group] : by_place) {
    const Shape shape = std::get<Shape>(place);
    const bool is_tiny = std::max(shape.height, shape.width) < std::min(4, setting.root_side);
    if (group.bits >= (is_tiny ? how.least_tiny_saving : least_saving) *
                          static_cast<double>(shape_of(group.tile).area()))
      groups.push_back(std::move(group));
  }
  return groups;
}

}  // namespace

void offer_far_domains(std::span<const Prospect> prospects, const FarSearch& how,
                       const Market& market, int round, const Execution& execution) {
  const std::vector<FarGroup> groups = groups_worth_a_search(prospects, market.setting, how);
  const auto search_group = [&](std::size_t index, const Execution& inner) {
    const auto& [tile, squares, bits] = groups[index];
    std::vector<Range> ranges;
    ranges.reserve(squares.size());
    for (const Square* square : squares) {
      const Rect& box = square->box;
      ranges.push_back({{box.y - tile.y, box.x - tile.x, box.height, box.width}});
    }
    const Codebook codebook{crop(market.draft.source, tile), how.pool, market.setting.quantizer};
    const SearchResult found =
        match(crop(market.draft.target, tile), ranges, codebook, how.search, how.finds, inner);
    Bidder bidder(market);
    for (std::size_t i = 0; i < squares.size(); ++i) {
      bidder.begin(*squares[i], round);
      for (const Map& map : std::span(found.maps).subspan(i * how.finds, how.finds)) {
        if (std::isinf(map.error)) break;
        bidder.offer(
            {static_cast<int>(map.isometry), map.domain_y + tile.y, map.domain_x + tile.x});
      }
    }
  };
  // Groups differ much in size, so a few take turns with all the threads.
  const bool are_many = std::ssize(groups) >= 4 * execution.threads;
  parallel_nested(groups.size(), are_many ? execution.threads : 1, execution, search_group);
}

}  // namespace pyfic::coder

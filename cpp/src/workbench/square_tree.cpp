#include "workbench/square_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

#include "base/require.hpp"

namespace pyfic {

SquareTree::SquareTree(GrayView image, int min_size, int max_size, const Method& method,
                       std::optional<double> tolerance)
    : image_(image),
      min_size_(min_size),
      max_size_(max_size),
      method_(method),
      tolerance_(tolerance) {
  require(min_size >= 1 && max_size >= min_size && max_size % min_size == 0 &&
              std::has_single_bit(static_cast<unsigned>(max_size / min_size)),
          "sizes must be at least 1, and max_size min_size times a power of two");
}

void SquareTree::add(const std::vector<Range>& ranges, int size, const Execution& execution) {
  if (ranges.empty()) return;
  Search search = method_.search;
  search.options.try_emplace("smallest_side", min_size_);
  // The papers' searches stay as published.
  if (tolerance_ && size > min_size_ && search.name == "exact")
    search.options["tolerance"] = *tolerance_;
  const SearchResult found =
      find_maps(image_, ranges, method_.pool, method_.quantizer, search, execution);
  for (const Map& map : found.maps) nodes_.push_back({map, size});
  for (const auto& [name, count] : found.counters) counters_[name] += count;
}

void SquareTree::grow(const Test& splits, const Execution& execution) {
  const auto levels =
      static_cast<std::size_t>(std::bit_width(static_cast<unsigned>(max_size_ / min_size_)));
  // Only some squares split, so each level is taken to cost half as much as the one before.
  const auto stage = [&](std::size_t level) {
    const auto done = [&](std::size_t count) {
      return 1 - std::ldexp(1.0, -static_cast<int>(count));
    };
    return execution.stage(done(level) / done(levels), done(level + 1) / done(levels));
  };
  if (nodes_.empty()) {
    add(uniform_ranges(image_.height, image_.width, max_size_), max_size_, stage(0));
    roots_ = nodes_.size();
  }
  std::vector<int> reached(roots_);
  std::iota(reached.begin(), reached.end(), 0);
  for (std::size_t level = 1; level < levels; ++level) {
    const int size = max_size_ >> level;
    std::vector<Range> unsearched;
    std::vector<int> quarters;
    for (const int index : reached) {
      Node& node = nodes_[index];
      if (!splits(node)) continue;
      if (node.quarters == 0) {
        node.first_quarter = static_cast<int>(nodes_.size() + unsearched.size());
        for (const auto& [box, mask] : uniform_ranges(node.map.height, node.map.width, size)) {
          unsearched.push_back({{node.map.y + box.y, node.map.x + box.x, box.height, box.width}});
          ++node.quarters;
        }
      }
      for (int i = 0; i < node.quarters; ++i) quarters.push_back(node.first_quarter + i);
    }
    add(unsearched, size, stage(level));
    reached = std::move(quarters);
  }
}

std::vector<Map> SquareTree::leaves(const std::function<bool(std::size_t)>& splits) const {
  std::vector<bool> is_reached(roots_, true);
  is_reached.resize(nodes_.size());
  std::vector<Map> maps;
  for (std::size_t index = 0; index < nodes_.size(); ++index) {
    const Node& node = nodes_[index];
    if (!is_reached[index]) continue;
    if (node.quarters > 0 && splits(index)) {
      std::fill_n(is_reached.begin() + node.first_quarter, node.quarters, true);
    } else {
      maps.push_back(node.map);
    }
  }
  std::ranges::sort(maps,
                    [](const Map& a, const Map& b) { return a.y != b.y ? a.y < b.y : a.x < b.x; });
  return maps;
}

}  // namespace pyfic

#include "engine/searches/ann/tree_walk.hpp"

#include <cmath>

#include "base/parallel.hpp"

namespace pyfic::indexed {

void TreeWalk::run(std::span<const float> points, std::span<const double> scales,
                   std::span<const float> reaches, const Visit& visit) {
  descent_ = {};
  descent_.scales = static_cast<int>(scales.size());
  descent_.stride = (descent_.scales + 15) / 16 * 16;
  descent_.points = points.data();
  descent_.reaches = reaches.data();
  for (std::size_t lane = 0; lane < scales.size(); ++lane) {
    descent_.inverse_scales[1][lane] = static_cast<float>(1 / scales[lane]);
    descent_.inverse_scales[0][lane] = std::abs(descent_.inverse_scales[1][lane]);
    descent_.squared_scales[lane] = static_cast<float>(scales[lane] * scales[lane]);
  }
  ProbeList all = room_for(0, static_cast<int>(reaches.size()));
  all.count = static_cast<int>(reaches.size());
  PYFIC_DISPATCH(start_at_root)(descent_, cells_.low_.data(), cells_.high_.data(), all);
  for (const bool seeks_own_leaves : {true, false}) {
    seeks_own_leaves_ = seeks_own_leaves;
    descend(cells_.root_, 0, all, visit);
  }
}

ProbeList TreeWalk::room_for(std::size_t list, int count) {
  if (list == lists_.size()) lists_.emplace_back();
  List& own = lists_[list];
  const auto size = static_cast<std::size_t>(count);
  if (own.probes.size() < size) {
    own.probes.resize(size);
    own.in_own_cell.resize(size);
    own.distances = std::make_unique_for_overwrite<Distances[]>(size);
  }
  return {own.probes.data(), reinterpret_cast<float*>(own.distances.get()), own.in_own_cell.data(),
          0};
}

void TreeWalk::descend(std::int32_t child, std::size_t depth, ProbeList list, const Visit& visit) {
  if (list.count == 0) return;
  nodes_visited_ += list.count;
  if (child < 0) {
    if (!seeks_own_leaves_) PYFIC_DISPATCH(keep_within_reach)(descent_, list);
    const std::size_t leaves = cells_.leaf_count();
    const double done = share_of((seeks_own_leaves_ ? 0 : leaves) + ~child, 2 * leaves);
    if (list.count > 0) visit(~child, std::span(list.probes, list.count), done);
    return;
  }
  const auto& node = cells_.nodes_[child];
  std::array sides{room_for(2 * depth + 1, list.count), room_for(2 * depth + 2, list.count)};
  const auto split =
      seeks_own_leaves_ ? PYFIC_DISPATCH(split_by_own_cell) : PYFIC_DISPATCH(split_by_reach);
  split(descent_, {node.axis, node.low, node.cut, node.high}, list, sides.data());
  for (const int side : {0, 1}) descend(node.children[side], depth + 1, sides[side], visit);
}

}  // namespace pyfic::indexed

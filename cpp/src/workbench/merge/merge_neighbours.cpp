#include "base/disjoint_sets.hpp"
#include "base/parallel.hpp"
#include "workbench/merge/steps.hpp"

namespace pyfic::merge {
namespace {

/// A region this many times larger than its neighbour keeps its own maps when it takes that in.
/// So a large region costs no more than its small neighbours do, and can take in many at once.
constexpr std::size_t kDominance = 8;
constexpr std::size_t kBordersPerTask = 128;

bool dominates(const Region& a, const Region& b) {
  return a.cells().size() >= kDominance * b.cells().size();
}

/// The error that two regions gain by sharing the best of their maps.
double merge_loss(const Cells& grid, const Region& a, const Region& b) {
  CellTotals both = a.totals();
  both.add(b.totals());
  const CollageError collage = both.collage(grid);
  const Placer placer(grid, both.box);
  double least = std::numeric_limits<double>::infinity();
  for (const auto& [owner, other] : {std::pair{&a, &b}, std::pair{&b, &a}}) {
    if (dominates(*other, *owner)) continue;
    for (const Trial& trial : owner->trials()) {
      if (const auto placement = placer.snap(trial.placement)) {
        least = std::min(least, score(collage, a.sums(*placement) + b.sums(*placement)).error);
      }
    }
  }
  if (std::isinf(least)) least = collage.flat().error;
  return least - a.best().error - b.best().error;
}

}  // namespace

std::vector<SharedBorder> find_borders(const Cells& grid, std::span<const std::int32_t> labels) {
  std::vector<std::pair<int, int>> edges;
  const auto add = [&](int a, int b) {
    if (a != b) edges.emplace_back(std::min(a, b), std::max(a, b));
  };
  for (int cell = 0; cell < grid.size(); ++cell) {
    if (cell % grid.columns() > 0) add(labels[cell], labels[cell - 1]);
    if (cell >= grid.columns()) add(labels[cell], labels[cell - grid.columns()]);
  }
  std::ranges::sort(edges);
  std::vector<SharedBorder> borders;
  for (std::size_t edge = 0; edge < edges.size(); ++edge) {
    if (edge == 0 || edges[edge] != edges[edge - 1]) {
      borders.push_back({edges[edge].first, edges[edge].second, 0});
    }
    ++borders.back().length;
  }
  return borders;
}

Merges merge_neighbours(const Cells& grid, std::span<const Region> regions,
                        std::span<const SharedBorder> borders, int most, double edge_price,
                        const Execution& execution) {
  std::vector<double> costs(borders.size());
  parallel_in_batches(borders.size(), kBordersPerTask, execution, [&](std::size_t index) {
    const SharedBorder& border = borders[index];
    costs[index] = merge_loss(grid, regions[border.first], regions[border.second]) -
                   edge_price * border.length;
  });
  std::vector<std::size_t> order(borders.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t index) { return costs[index]; });

  // A merge puts the costs of its regions' other borders out of date: they wait for the next call.
  std::vector<bool> has_changed(regions.size());
  DisjointSets sets;
  for (std::size_t region = 0; region < regions.size(); ++region) sets.add();
  Merges merges;
  merges.is_absorbed.resize(regions.size());
  for (const std::size_t index : order) {
    const auto [a, b, length] = borders[index];
    if (has_changed[a] || has_changed[b] || sets.find(a) == sets.find(b)) continue;
    sets.join(a, b);
    has_changed[a] = !dominates(regions[a], regions[b]);
    has_changed[b] = !dominates(regions[b], regions[a]);
    merges.is_absorbed[a] = !has_changed[b];
    merges.is_absorbed[b] = !has_changed[a];
    merges.costliest = std::max(costs[index], 0.0);
    if (--most == 0) break;
  }
  for (int region = 0; region < std::ssize(regions); ++region) {
    merges.leaders.push_back(sets.find(region));
  }
  return merges;
}

}  // namespace pyfic::merge

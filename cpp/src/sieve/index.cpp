#include "sieve/index.hpp"

#include <algorithm>
#include <bit>

#include "base/parallel.hpp"
#include "exact/screen.hpp"

namespace pyfic {
namespace {

constexpr std::size_t kItemsPerTask = std::size_t{16} * kLeafLanes;

/// Calls visit(first item, how many, their description) for each leaf's worth of `items`.
template <class Visit>
void describe_items(const DomainPool& domains, const SieveIndex& index,
                    std::span<const KeyedPosition> items, const Describer& describer,
                    const Execution& execution, const Visit& visit) {
  const std::size_t tasks = (items.size() + kItemsPerTask - 1) / kItemsPerTask;
  std::vector<Describer> describers(worker_count(tasks, execution), describer);
  parallel_for(tasks, execution, [&](std::size_t task, int worker) {
    const std::size_t end = std::min(items.size(), (task + 1) * kItemsPerTask);
    for (std::size_t first = task * kItemsPerTask; first < end; first += kLeafLanes) {
      const int count = static_cast<int>(std::min<std::size_t>(kLeafLanes, end - first));
      BlockPointers blocks;
      for (int lane = 0; lane < kLeafLanes; ++lane) {
        const Candidate domain =
            index.candidate(items[first + std::min(lane, count - 1)].position, 0);
        blocks[lane] = domains.block(domain.y, domain.x);
      }
      visit(first, count, describers[worker](blocks, domains.stride()));
    }
  });
}

}  // namespace

Stages plan_stages(int dimensions) {
  const int needed = (dimensions + 1) / 2;
  const int first = needed <= Stages::kShortPairs ? Stages::kShortPairs : Stages::kLongPairs;
  const int later =
      std::min((std::max(needed - first, 0) + Stages::kShortPairs - 1) / Stages::kShortPairs,
               Stages::kMost - 1);
  const int pairs = first + later * Stages::kShortPairs;
  return {first, 1 + later, pairs, pairs + 2 * (1 + later)};
}

SieveIndex::SieveIndex(const DomainPool& domains, const Describer& describer, int first,
                       int rows_of_grid, const Execution& execution)
    : step(domains.pool().step), first_row(first), stages(plan_stages(describer.dimensions())) {
  const int columns = domains.grid(describer.shape()).columns;
  column_bits = std::bit_width(static_cast<unsigned>(columns - 1));
  std::vector<KeyedPosition> items;
  items.reserve(static_cast<std::size_t>(rows_of_grid) * columns);
  for (int row = 0; row < rows_of_grid; ++row) {
    for (int column = 0; column < columns; ++column) {
      items.push_back({{}, static_cast<std::uint32_t>(row << column_bits | column)});
    }
  }
  describe_items(domains, *this, items, describer, execution,
                 [&](std::size_t start, int count, const Description& description) {
                   for (int lane = 0; lane < count; ++lane)
                     items[start + lane].key = description.rounded_keys[lane];
                 });
  tree = KeyTree(items, execution);

  leaf_count = static_cast<int>((items.size() + kLeafLanes - 1) / kLeafLanes);
  leaves.reset(new Leaf[leaf_count]);
  rows.reset(new Row[static_cast<std::size_t>(leaf_count) * stages.rows]);
  const float to_grey = 0.25F * std::max(1 - describer.error(), 0.0F);
  describe_items(domains, *this, items, describer, execution,
                 [&](std::size_t start, int count, const Description& description) {
                   Leaf& leaf = leaves[start / kLeafLanes];
                   PYFIC_DISPATCH(pack_leaf)(description, describer.dimensions(), stages,
                                             &rows[start / kLeafLanes * stages.rows], leaf);
                   std::ranges::fill(leaf.norms, kNoDomain);
                   for (int lane = 0; lane < count; ++lane) {
                     leaf.norms[lane] = to_grey * description.norms.values[lane];
                     leaf.positions[lane] = items[start + lane].position;
                   }
                 });
  for (int leaf = 0; leaf < leaf_count; ++leaf)
    rounding = std::max(rounding, leaves[leaf].rounding);
}

}  // namespace pyfic

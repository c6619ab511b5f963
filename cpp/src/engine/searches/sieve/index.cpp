#include "engine/searches/sieve/index.hpp"

#include <algorithm>
#include <bit>

#include "base/parallel.hpp"
#include "engine/screen/screen.hpp"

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
  parallel_for(tasks, execution, [&](std::size_t task, Worker& worker) {
    const std::size_t end = std::min(items.size(), (task + 1) * kItemsPerTask);
    for (std::size_t first = task * kItemsPerTask; first < end; first += kLeafLanes) {
      const int count = static_cast<int>(std::min<std::size_t>(kLeafLanes, end - first));
      BlockPointers blocks;
      for (int lane = 0; lane < kLeafLanes; ++lane) {
        const Candidate domain =
            index.candidate(items[first + std::min(lane, count - 1)].position, 0);
        blocks[lane] = domains.block(domain.y, domain.x);
      }
      visit(first, count, describers[worker.index()](blocks, domains.stride()));
    }
  });
}

}  // namespace

SieveIndex::SieveIndex(const DomainPool& domains, const Describer& describer, int first,
                       int rows_of_grid, const Execution& execution)
    : step(domains.step()),
      first_row(first),
      stage_count(
          std::clamp((describer.dimensions() + kStageSize - 1) / kStageSize, 1, kMostStages)) {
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
  leaves = std::make_unique_for_overwrite<Leaf[]>(leaf_count);
  stages =
      std::make_unique_for_overwrite<Stage[]>(static_cast<std::size_t>(leaf_count) * stage_count);
  std::vector<Roundings> leaf_roundings(leaf_count);
  const float to_grey = 0.25F * std::max(1 - describer.error(), 0.0F);
  const auto fill_leaf = [&](std::size_t start, int count, const Description& description) {
    const std::size_t number = start / kLeafLanes;
    Leaf& leaf = leaves[number];
    PYFIC_DISPATCH(pack_leaf)(description, describer.dimensions(), stage_count,
                              &stages[number * stage_count], leaf, leaf_roundings[number].data());
    std::ranges::fill(leaf.norms, kNoDomain);
    for (int lane = 0; lane < count; ++lane) {
      leaf.norms[lane] = to_grey * description.norms.values[lane];
      leaf.positions[lane] = items[start + lane].position;
    }
  };
  describe_items(domains, *this, items, describer, execution, fill_leaf);
  for (const Roundings& found : leaf_roundings) {
    for (int stage = 0; stage < stage_count; ++stage)
      roundings[stage] = std::max(roundings[stage], found[stage]);
  }
}

}  // namespace pyfic

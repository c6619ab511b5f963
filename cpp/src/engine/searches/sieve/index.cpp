#include "engine/searches/sieve/index.hpp"

#include <algorithm>

#include "base/parallel.hpp"

namespace pyfic {
namespace {

constexpr std::size_t kItemsPerTask = std::size_t{16} * kLeafLanes;

/// Calls visit(first corner, how many, their description) for each leaf's worth of `corners`.
template <class Visit>
void describe_domains(const DomainPool& domains, std::span<const Corner> corners,
                      const Describer& describer, Thoroughness detail, const Execution& execution,
                      const Visit& visit) {
  const std::size_t tasks = (corners.size() + kItemsPerTask - 1) / kItemsPerTask;
  std::vector<Describer> describers(worker_count(tasks, execution), describer);
  parallel_for(tasks, execution, [&](std::size_t task, Worker& worker) {
    const std::size_t end = std::min(corners.size(), (task + 1) * kItemsPerTask);
    for (std::size_t first = task * kItemsPerTask; first < end; first += kLeafLanes) {
      const int count = static_cast<int>(std::min<std::size_t>(kLeafLanes, end - first));
      BlockPointers blocks;
      for (int lane = 0; lane < kLeafLanes; ++lane) {
        const Corner at = corners[first + std::min(lane, count - 1)];
        blocks[lane] = domains.block(at.y, at.x);
      }
      visit(first, count, describers[worker.index()](blocks, domains.stride(), detail));
    }
  });
}

}  // namespace

SieveIndex::SieveIndex(const DomainPool& domains, const Describer& describer, int first_row,
                       int rows, const Execution& execution)
    : stage_count(describer.stage_count()) {
  const DomainGrid grid = domains.grid(describer.shape());
  std::vector<Corner> listed;
  listed.reserve(static_cast<std::size_t>(rows) * grid.columns);
  for (int row = first_row; row < first_row + rows; ++row) {
    for (int column = 0; column < grid.columns; ++column)
      listed.push_back({row * grid.step, column * grid.step});
  }
  std::vector<KeyedPosition> items(listed.size());
  describe_domains(domains, listed, describer, Thoroughness::kRoughKeys, execution,
                   [&](std::size_t start, int count, const Description& description) {
                     for (std::size_t i = start; i < start + count; ++i)
                       items[i] = {description.rounded_keys[i - start],
                                   static_cast<std::uint32_t>(i)};
                   });
  tree = KeyTree(items, execution);
  corners.reserve(items.size());
  for (const KeyedPosition& item : items) corners.push_back(listed[item.position]);

  leaf_count = static_cast<int>((items.size() + kLeafLanes - 1) / kLeafLanes);
  boxes = std::make_unique_for_overwrite<KeyBox[]>(leaf_count);
  stages =
      std::make_unique_for_overwrite<Stage[]>(static_cast<std::size_t>(leaf_count) * stage_count);
  std::vector<Roundings> leaf_roundings(leaf_count);
  describe_domains(domains, corners, describer, Thoroughness::kWhole, execution,
                   [&](std::size_t start, int /*count*/, const Description& description) {
                     const std::size_t leaf = start / kLeafLanes;
                     PYFIC_DISPATCH(pack_leaf)(description, describer.dimensions(), stage_count,
                                               &stages[leaf * stage_count], boxes[leaf],
                                               leaf_roundings[leaf].data());
                   });
  for (const Roundings& found : leaf_roundings) {
    for (int stage = 0; stage < stage_count; ++stage)
      roundings[stage] = std::max(roundings[stage], found[stage]);
  }
}

}  // namespace pyfic

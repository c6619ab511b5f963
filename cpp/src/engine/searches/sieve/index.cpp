#include "engine/searches/sieve/index.hpp"

#include <algorithm>

#include "base/huge_pages.hpp"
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
  const auto describe = [&](std::size_t task, Describer& own, Worker&) {
    const std::size_t end = std::min(corners.size(), (task + 1) * kItemsPerTask);
    for (std::size_t first = task * kItemsPerTask; first < end; first += kLeafLanes) {
      const int count = static_cast<int>(std::min<std::size_t>(kLeafLanes, end - first));
      BlockPointers blocks;
      for (int lane = 0; lane < kLeafLanes; ++lane) {
        const Corner at = corners[first + std::min(lane, count - 1)];
        blocks[lane] = domains.block(at.y, at.x);
      }
      visit(first, count, own(blocks, domains.stride(), detail));
    }
  };
  parallel_with<Describer>(tasks, execution, describe, describer);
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
  std::vector<Tree::Item> items(listed.size());
  describe_domains(
      domains, listed, describer, Thoroughness::kRoughKeys, execution,
      [&](std::size_t start, int count, const Description& description) {
        for (std::size_t i = start; i < start + count; ++i)
          items[i] = {description.rounded_keys[i - start],
                      static_cast<std::uint32_t>(i << kPoseBits | description.poses[i - start])};
      });
  Tree::Weights weights;
  weights.fill(1);
  // Cuts by norm let a range skip the domains that no scale can fit to it, but leave boxes wider.
  weights.back() = 4;
  tree = Tree(items, weights, execution);
  // Within a leaf, like poses go together, since a panel is compared once for each that it has.
  corners.resize(items.size());
  for (std::size_t first = 0; first < items.size(); first += kLeafLanes) {
    const auto leaf =
        std::span(items).subspan(first, std::min<std::size_t>(items.size() - first, kLeafLanes));
    std::array<std::size_t, (1 << kPoseBits) + 1> starts{first};
    for (const Tree::Item& item : leaf) ++starts[item.position % (1 << kPoseBits) + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Tree::Item& item : leaf)
      corners[starts[item.position % (1 << kPoseBits)]++] = listed[item.position >> kPoseBits];
  }
  if (describer.poses()) posed_lanes.resize((items.size() + kPanelLanes - 1) / kPanelLanes);

  leaf_count = tree.leaf_count();
  boxes = std::make_unique_for_overwrite<KeyBox[]>(leaf_count);
  stages =
      std::make_unique_for_overwrite<Stage[]>(static_cast<std::size_t>(leaf_count) * stage_count);
  prefer_huge_pages(stages.get(), sizeof(Stage) * leaf_count * stage_count);
  std::vector<Roundings> leaf_roundings(leaf_count);
  describe_domains(domains, corners, describer, Thoroughness::kWhole, execution,
                   [&](std::size_t start, int count, const Description& description) {
                     for (int i = 0; describer.poses() && i < count; ++i)
                       posed_lanes[(start + i) / kPanelLanes][description.poses[i]] |=
                           1U << i % kPanelLanes;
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

int SieveIndex::leaf_of(Key key) const {
  // Pixels are two octaves weaker than sums of four. Maps lower the contrast, so the best domain is
  // usually somewhat stronger than its range.
  const int norm = key[kKeySize] + 2 * kOctave + kOctave / 2;
  key[kKeySize] = static_cast<std::uint8_t>(std::min(norm, 255));
  return tree.leaf_of(key);
}

}  // namespace pyfic

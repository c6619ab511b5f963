#include "engine/searches/sieve/index.hpp"

#include "base/memory.hpp"

namespace pyfic {

static_assert(kLeafLanes == ann::kLeafSize);

SieveIndex::SieveIndex(const DomainPool& domains, const ann::DomainTree& tree,
                       const Describer& describer, const Execution& execution)
    : stage_count(describer.stage_count()),
      leaf_count(tree.leaf_count()),
      corners(tree.size()),
      posed_lanes(tree.keys().poses() ? (tree.size() + kPanelLanes - 1) / kPanelLanes : 0),
      boxes(std::make_unique_for_overwrite<KeyBox[]>(leaf_count)),
      stages(std::make_unique_for_overwrite<Stage[]>(std::size_t{1} * leaf_count * stage_count)) {
  prefer_huge_pages(stages.get(), sizeof(Stage) * leaf_count * stage_count);
  std::vector<Roundings> leaf_roundings(leaf_count);
  const auto pack = [&](std::int64_t leaf, Describer& describe, Worker&) {
    const int count = tree.size_of(leaf);
    const std::int64_t first = leaf * kLeafLanes;
    // Like poses go together, since a panel is compared once for each that it has.
    std::array<std::int64_t, kPoses + 1> starts{first};
    for (int lane = 0; lane < count; ++lane) ++starts[tree.place(leaf, lane) % kPoses + 1];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (int lane = 0; lane < count; ++lane)
      corners[starts[tree.place(leaf, lane) % kPoses]++] = tree.corner(tree.place(leaf, lane));
    BlockPointers blocks;
    for (int lane = 0; lane < kLeafLanes; ++lane) {
      const Corner at = corners[first + std::min(lane, count - 1)];
      blocks[lane] = domains.block(at.y, at.x);
    }

    const Description& description = describe(blocks, domains.stride(), /*are_domains=*/true);
    for (int lane = 0; !posed_lanes.empty() && lane < count; ++lane)
      posed_lanes[(first + lane) / kPanelLanes][description.poses[lane]] |= 1U
                                                                            << lane % kPanelLanes;
    PYFIC_DISPATCH(pack_leaf)(description, describe.dimensions(), stage_count,
                              &stages[leaf * stage_count], boxes[leaf],
                              leaf_roundings[leaf].data());
  };
  parallel_with<Describer>(leaf_count, 16, execution, pack, describer);
  for (const Roundings& found : leaf_roundings)
    std::ranges::transform(roundings, found, roundings.begin(), std::ranges::max);
}

}  // namespace pyfic

// An exact search for small ranges, which passes the pool through ever finer meshes: boxes round
// leaves of like domains, products of the strongest cosine coefficients in bytes, products of all
// of them, a panel's products with quantized levels, and at last the integer sums.

#include "engine/groups.hpp"
#include "engine/searches/sieve/index.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// A larger pool is indexed a band at a time, which bounds the memory.
constexpr int kBandBytes = 90 << 20;

Homes find_homes(const Job& job, const ann::DomainTree& tree, Isometries isometries,
                 const Execution& execution) {
  const ann::KeyMaker& keys = tree.keys();
  Homes homes{std::vector<int>(job.size()), std::vector<int>(job.size())};
  parallel_in_batches(job.size(), 512, execution, [&](std::size_t i) {
    const ann::Query query = keys.query(keys.spectrum(job.range(i).box));
    homes.leaves[i] = tree.home_of(query);
    homes.turns[i] = keys.posed_variant(query) % isometries.count();
  });
  return homes;
}

/// Batches are full but for the last few, which shrink so that threads finish together.
std::vector<std::span<const std::size_t>> cut_batches(std::span<const std::size_t> order,
                                                      int per_range) {
  std::vector<std::span<const std::size_t>> batches;
  const std::size_t* start = order.data();
  while (!order.empty()) {
    const std::size_t rows = std::clamp<std::size_t>(order.size() * per_range / kLeafLanes / 3, 1,
                                                     kMostQueries / kLeafLanes);
    batches.push_back(order.first(std::min(order.size(), rows * kLeafLanes / per_range)));
    order = order.subspan(batches.back().size());
  }
  // Neighbours take a like time. The golden ratio scatters them, so that the pace can be forecast.
  std::ranges::sort(batches, std::greater{}, [&](std::span<const std::size_t> batch) {
    return std::pair(
        batch.size(),
        static_cast<std::uint32_t>((batch.data() - start) / batch.size()) * 2654435769U);
  });
  return batches;
}

/// One thread's working memory.
struct SieveWork {
  SieveWork(const Describer& shared, const DomainPlanes& planes)
      : describer(shared), scanner(planes) {}

  Describer describer;
  Scanner scanner;
  Queries queries{};
};

void search_index(Job& job, const SieveIndex& index, const Homes& homes, const Describer& describer,
                  Isometries isometries, const Execution& execution) {
  const std::vector<std::size_t> order = order_by_leaf(homes.leaves, index.leaf_count);
  const auto batches = cut_batches(order, isometries.count());
  const LeafArrays leaves{
      &index,           index.boxes.get(), index.stages.get(),
      index.leaf_count, index.stage_count, describer.symmetries().negates ? 2 : 1};
  const DomainPlanes planes(job.domains(), describer.shape());
  const auto search = [&](std::size_t task, SieveWork& own, Worker& worker) {
    std::vector<Screen> screens;
    screens.reserve(batches[task].size());
    for (const std::size_t range : batches[task]) job.prefetch(range);
    for (const std::size_t range : batches[task]) screens.emplace_back(job, range, worker);
    const RangeBatch batch{screens, isometries, &worker};
    make_queries(index, own.describer, batch, own.scanner, own.queries);
    offer_own_leaves(index, own.queries, homes, batches[task]);
    job.count("stages_compared", PYFIC_DISPATCH(sift)(leaves, own.queries));
    for (Screen& screen : screens) screen.finish();
  };
  parallel_with<SieveWork>(batches.size(), 1, execution, search, describer, planes);
}

/// The domains of all of `isometries` have one shape.
void search_shape(Job& job, Isometries isometries, const Execution& execution) {
  const DomainPool& domains = job.domains();
  const Shape shape = job.shape().turned(isometries.first);
  const DomainGrid grid = domains.grid(shape);
  const ann::KeyMaker keys(job, isometries, ann::kKeySide,
                           std::min(shape.height, shape.width) >= 3);
  const Describer describer(domains, shape, keys.symmetries());
  // The tree that sorts the domains, and their corners, take up to 36 bytes each.
  const int domain_bytes = 36 + describer.stage_count() * int{sizeof(Stage) / kLeafLanes};
  const int most_rows = std::max(1, kBandBytes / domain_bytes / grid.columns);
  const int bands = (grid.rows + most_rows - 1) / most_rows;
  for (int band = 0, first = 0; band < bands; ++band) {
    const int rows = (grid.rows - first) / (bands - band);
    const Execution stage = nth_stage(execution, band, bands);
    const ann::DomainTree tree(job, keys, stage.stage(0, 0), first, rows);
    const SieveIndex index(domains, tree, describer, stage.stage(0, 0));
    const Homes homes = find_homes(job, tree, isometries, stage.stage(0, 0));
    if (band == 0) job.count("index_bytes", static_cast<std::int64_t>(index.bytes()));
    search_index(job, index, homes, describer, isometries, stage);
    first += rows;
  }
}

}  // namespace

void search_sieve(Job& job, const Execution& execution) {
  const std::vector<Isometries> sides = sides_of(job);
  for (std::size_t side = 0; side < sides.size(); ++side)
    search_shape(job, sides[side], nth_stage(execution, side, sides.size()));
}

}  // namespace pyfic

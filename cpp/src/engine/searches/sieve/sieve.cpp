// An exact search for small ranges, which passes the pool through ever finer meshes: boxes round
// leaves of like domains, products of the strongest cosine coefficients in bytes, products of all
// of them, a panel's products with quantized levels, and at last the integer sums.

#include <algorithm>

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "engine/groups.hpp"
#include "engine/searches/sieve/queries.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// A larger pool is indexed a band at a time, which bounds the memory.
constexpr int kBandBytes = 90 << 20;
constexpr std::size_t kRangesPerSortingTask = std::size_t{8} * kLeafLanes;

/// For each of the job's ranges, the leaf that it resembles.
Homes find_homes(const Job& job, const SieveIndex& index, const Describer& describer,
                 const Execution& execution) {
  const Shape shape = describer.shape();
  const int isometry = shape == job.shape() ? 0 : 4;
  const GrayView image = job.domains().image();
  Homes homes{std::vector<int>(job.size()), std::vector<std::uint8_t>(job.size())};
  parallel_for(
      (job.size() + kRangesPerSortingTask - 1) / kRangesPerSortingTask, execution,
      [&](std::size_t task, Worker&) {
        Describer describe = describer;
        std::vector<std::int16_t> pixels(kLeafLanes * shape.area() + kPanelSlack);
        const std::size_t end = std::min(job.size(), (task + 1) * kRangesPerSortingTask);
        for (std::size_t first = task * kRangesPerSortingTask; first < end; first += kLeafLanes) {
          BlockPointers blocks;
          std::int16_t* target = pixels.data();
          for (int lane = 0; lane < kLeafLanes; ++lane) {
            blocks[lane] = target;
            const Rect box = job.range(std::min(first + lane, end - 1)).box;
            unturn(crop(image, box), isometry,
                   View<std::int16_t>{target, shape.height, shape.width, shape.width});
            target += shape.area();
          }
          const Description& description = describe(blocks, shape.width, Thoroughness::kRoughKeys);
          for (std::size_t i = first; i < std::min(first + kLeafLanes, end); ++i) {
            homes.leaves[i] = index.leaf_of(description.rounded_keys[i - first]);
            homes.turns[i] = static_cast<std::uint8_t>(inverse_of(description.poses[i - first]));
          }
        }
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

void search_index(Job& job, const SieveIndex& index, const Describer& describer,
                  Isometries isometries, const Execution& execution) {
  const Homes homes = find_homes(job, index, describer, execution.stage(0, 0));
  const std::vector<std::size_t> order = order_by_leaf(homes.leaves, index.leaf_count);
  const auto batches = cut_batches(order, isometries.last - isometries.first);
  const LeafArrays leaves{&index,           index.boxes.get(), index.stages.get(),
                          index.leaf_count, index.stage_count, describer.folds_sign() ? 2 : 1};
  const int workers = worker_count(batches.size(), execution);
  std::vector<Describer> describers(workers, describer);
  const DomainPlanes planes(job.domains(), describer.shape());
  std::vector<Scanner> scanners(workers, Scanner(planes));
  std::vector<Queries> queries(workers);
  parallel_for(batches.size(), execution, [&](std::size_t task, Worker& worker) {
    std::vector<Screen> screens;
    screens.reserve(batches[task].size());
    for (const std::size_t range : batches[task]) job.prefetch(range);
    for (const std::size_t range : batches[task]) screens.emplace_back(job, range, worker);
    const RangeBatch batch{screens, isometries, &worker};
    make_queries(index, describers[worker.index()], batch, scanners[worker.index()],
                 queries[worker.index()]);
    offer_own_leaves(index, queries[worker.index()], homes, batches[task]);
    job.count("stages_compared", PYFIC_DISPATCH(sift)(leaves, queries[worker.index()]));
    for (Screen& screen : screens) screen.finish();
  });
}

/// The domains of all of `isometries` have one shape.
void search_shape(Job& job, Isometries isometries, const Execution& execution) {
  const DomainPool& domains = job.domains();
  const Shape shape = job.shape().turned(isometries.first);
  const DomainGrid grid = domains.grid(shape);
  if (grid.size() == 0) return;
  const int turns = isometries.last - isometries.first;
  const bool poses = turns > 1 && std::min(shape.height, shape.width) >= 3;
  const Describer describer(domains, shape,
                            {job.levels().scale(0) < 0, poses, poses && turns == 8});
  // Sorting takes 36 bytes a domain.
  const int domain_bytes = 36 + describer.stage_count() * int{sizeof(Stage) / kLeafLanes};
  const int most_rows = std::max(1, kBandBytes / domain_bytes / grid.columns);
  const int bands = (grid.rows + most_rows - 1) / most_rows;
  for (int band = 0, first = 0; band < bands; ++band) {
    const int rows = (grid.rows - first) / (bands - band);
    const Execution stage = nth_stage(execution, band, bands);
    const SieveIndex index(domains, describer, first, rows, stage.stage(0, 0));
    if (band == 0) job.count("index_bytes", static_cast<std::int64_t>(index.bytes()));
    search_index(job, index, describer, isometries, stage);
    first += rows;
  }
}

}  // namespace

void search_sieve(Job& job, const Execution& execution) {
  const int isometries = job.domains().isometries();
  if (job.shape() == job.shape().turned(isometries - 1)) {
    search_shape(job, {0, isometries}, execution);
  } else {
    search_shape(job, {0, 4}, execution.stage(0, 0.5));
    search_shape(job, {4, 8}, execution.stage(0.5, 1));
  }
}

}  // namespace pyfic

#include "engine/index/indexed.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "base/require.hpp"

namespace pyfic::indexed {
namespace {

/// How many ranges to search together. A larger batch reuses each panel more often, but must fit
/// the cache and leave work for every thread. No range's maps or counts may depend on it.
std::size_t batch_size(const Job& job, std::int64_t probe_area, int per_range,
                       const Execution& execution) {
  const auto cached = std::clamp<std::size_t>(
      std::min((1 << 17) / probe_area, (1 << 21) / job.shape().area()), 32, 8192);
  const auto tasks = static_cast<std::size_t>(execution.threads > 1 ? 2 * execution.threads : 1);
  const std::size_t shared = (job.size() + tasks - 1) / tasks;
  return std::min(cached / per_range, shared);
}

}  // namespace

void search_built(Job& job, const Execution& execution, const BuildIndex& build) {
  const DomainPool& domains = job.domains();
  const Shape shape = job.shape();
  require(shape.area() <= (1 << 21), "this search takes ranges of up to 2^21 pixels; use 'exact'");
  // Ranges are turned, not domains, so only an oblong needs a second index for its transposes.
  const int sides = shape.turned(domains.isometries() - 1) == shape ? 1 : 2;
  const int each = domains.isometries() / sides;
  constexpr double kIndexShare = 0.2;
  std::array<BuiltIndex, 2> indexes;
  std::int64_t probe_area = 0;
  for (int side = 0; side < sides; ++side) {
    const Shape domain = shape.turned(side * each);
    if (domains.grid(domain).size() == 0) continue;
    indexes[side] = build(
        domain, execution.stage(kIndexShare * side / sides, kIndexShare * (side + 1) / sides));
    probe_area = indexes[side].probe_area;
    job.count("index_bytes", static_cast<std::int64_t>(indexes[side].bytes));
  }

  const std::size_t batch = batch_size(job, probe_area, each, execution);
  const std::size_t tasks = (job.size() + batch - 1) / batch;
  std::vector<std::unique_ptr<IndexQuery>> queries(worker_count(tasks, execution) * 2);
  parallel_for(tasks, execution.stage(kIndexShare, 1), [&](std::size_t task, Worker& worker) {
    std::vector<Screen> screens;
    screens.reserve(batch);
    for (std::size_t i = task * batch; i < std::min(job.size(), (task + 1) * batch); ++i) {
      if (!screens.emplace_back(job, i, worker).is_settled()) continue;
      screens.back().finish();
      screens.pop_back();
    }
    for (int side = 0; side < sides; ++side) {
      if (!indexes[side].make_query) continue;
      std::unique_ptr<IndexQuery>& query = queries[worker.index() * 2 + side];
      if (!query) query = indexes[side].make_query();
      query->run(RangeBatch{screens, {side * each, (side + 1) * each}, &worker});
    }
    for (Screen& screen : screens) {
      // An approximate search may have proposed nothing that a window admits.
      if (!screen.matcher().is_full() && domains.is_limited()) screen.offer_all();
      screen.finish();
    }
  });
  job.count("nodes_visited", 0);
  for (const auto& query : queries) {
    if (query) query->report(job);
  }
}

}  // namespace pyfic::indexed

#include "engine/index/indexed.hpp"

#include "engine/groups.hpp"

namespace pyfic::indexed {

void check_indexable(const Job& job) {
  require(job.shape().area() <= (1 << 21),
          "this search takes ranges of up to 2^21 pixels; use 'exact'");
}

std::size_t batch_size(const Job& job, std::size_t cached_probes, Isometries isometries,
                       const Execution& execution) {
  const auto tasks = static_cast<std::size_t>(execution.threads > 1 ? 2 * execution.threads : 1);
  return std::min(cached_probes / isometries.count(), (job.size() + tasks - 1) / tasks);
}

bool add_screen(std::vector<Screen>& screens, Job& job, std::size_t range, Worker& worker) {
  if (!screens.emplace_back(job, range, worker).is_settled()) return true;
  screens.back().finish();
  screens.pop_back();
  return false;
}

void search_built(Job& job, const Execution& execution, const BuildIndex& build) {
  check_indexable(job);
  constexpr double kIndexShare = 0.2;
  const Execution building = execution.stage(0, kIndexShare);
  const std::vector<Isometries> sides = sides_of(job);  // Never empty, as every range has a domain.
  std::vector<BuiltIndex> indexes;
  for (const Isometries side : sides) {
    indexes.push_back(
        build(job.shape().turned(side.first), nth_stage(building, indexes.size(), sides.size())));
    job.count("index_bytes", static_cast<std::int64_t>(indexes.back().bytes));
  }

  const auto cached = std::clamp<std::size_t>(
      std::min((1 << 17) / indexes.back().probe_area, (1 << 21) / job.shape().area()), 32, 8192);
  const std::size_t batch = batch_size(job, cached, sides[0], execution);
  std::vector<std::unique_ptr<IndexQuery>> queries(worker_count(job.size(), execution) * 2);
  const auto search = [&](std::size_t first, std::size_t last, Worker& worker) {
    std::vector<Screen> screens;
    screens.reserve(batch);
    for (std::size_t range = first; range < last; ++range) add_screen(screens, job, range, worker);
    for (std::size_t side = 0; side < sides.size(); ++side) {
      std::unique_ptr<IndexQuery>& query = queries[worker.index() * 2 + side];
      if (!query) query = indexes[side].make_query();
      query->run({screens, sides[side], &worker});
    }
    for (Screen& screen : screens) {
      // An approximate search may have proposed nothing that a window admits.
      if (!screen.matcher().is_full() && job.domains().is_limited()) screen.offer_all();
      screen.finish();
    }
  };
  parallel_runs(job.size(), batch, execution.stage(kIndexShare, 1), search);
  job.count("nodes_visited", 0);
  for (const auto& query : queries) {
    if (query) query->report(job);
  }
}

}  // namespace pyfic::indexed

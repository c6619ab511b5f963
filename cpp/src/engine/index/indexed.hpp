#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <vector>

#include "base/parallel.hpp"
#include "engine/job.hpp"

namespace pyfic::indexed {

/// Runs a search that indexes the domains and then looks each range up.
///
/// `Index(job, shape, execution, extra...)` indexes a shape that has domains, and `bytes()` is its
/// size. Each thread has a `Query(index, job)`, whose `run(matcher, isometries)` proposes
/// candidates and whose `report(job)` adds to the counters.
template <class Index, class Query, class... Extra>
void search_indexed(Job& job, const Execution& execution, const Extra&... extra) {
  const DomainPool& domains = job.domains();
  const Shape shape = job.shape();
  // Ranges are turned, not domains, so only an oblong needs a second index for its transposes.
  const int sides = shape.turned(domains.isometries() - 1) == shape ? 1 : 2;
  const int each = domains.isometries() / sides;
  constexpr double kIndexShare = 0.2;
  std::array<std::unique_ptr<const Index>, 2> indexes;
  std::int64_t products = 0;
  for (int side = 0; side < sides; ++side) {
    const Shape domain = shape.turned(side * each);
    const auto count = static_cast<std::int64_t>(domains.grid(domain).size());
    if (count == 0) continue;
    products += count * each * shape.area();
    indexes[side] = std::make_unique<const Index>(
        job, domain, execution.stage(kIndexShare * side / sides, kIndexShare * (side + 1) / sides),
        extra...);
    job.count("index_bytes", static_cast<std::int64_t>(indexes[side]->bytes()));
  }

  // A task stays short even if the index rules nothing out.
  const auto batch =
      static_cast<std::size_t>(std::clamp<std::int64_t>((1 << 26) / products, 1, 32));
  const std::size_t tasks = (job.size() + batch - 1) / batch;
  std::vector<std::unique_ptr<Query>> queries(worker_count(tasks, execution) * 2);
  parallel_for(tasks, execution.stage(kIndexShare, 1), [&](std::size_t task, Worker& worker) {
    for (std::size_t i = task * batch; i < std::min(job.size(), (task + 1) * batch); ++i) {
      Matcher matcher = job.matcher(i);
      // ScaleOffset gives a flat range the scale 0 with every domain, so the first win the tie.
      const bool all_tie = matcher.collage().variation() == 0 && !job.levels().removes_mean();
      if (all_tie) matcher.consider_first(job.k());
      for (int side = 0; side < sides && !all_tie; ++side) {
        if (!indexes[side]) continue;
        std::unique_ptr<Query>& query = queries[worker.index() * 2 + side];
        if (!query) query = std::make_unique<Query>(*indexes[side], job);
        query->run(matcher, {side * each, (side + 1) * each});
      }
      // An approximate search may have proposed nothing that a window admits.
      if (!matcher.is_full() && domains.is_limited()) matcher.consider_all();
      job.finish(i, matcher);
    }
  });
  job.count("nodes_visited", 0);
  for (const auto& query : queries) {
    if (query) query->report(job);
  }
}

}  // namespace pyfic::indexed

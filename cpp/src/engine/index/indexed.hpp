#pragma once

#include "engine/panel/scanner.hpp"

namespace pyfic::indexed {

/// Throws if the job's ranges are too large for an index's sums.
void check_indexable(const Job& job);

/// How many ranges to search together. A larger batch reuses each panel more often, but must fit
/// the cache and leave work for every thread. No range's maps or counts may depend on it.
std::size_t batch_size(const Job& job, std::size_t cached_probes, Isometries isometries,
                       const Execution& execution);

/// Adds a range's screen to a batch and returns true, or finishes a range that needs no search.
bool add_screen(std::vector<Screen>& screens, Job& job, std::size_t range, Worker& worker);

/// One thread's way into an index.
class IndexQuery {
 public:
  virtual ~IndexQuery() = default;
  /// Offers candidates to the batch's ranges.
  virtual void run(const RangeBatch& batch) = 0;
  /// Adds to the counters.
  virtual void report(Job& job) const = 0;
};

/// What search_built() needs of any index.
struct BuiltIndex {
  std::size_t bytes = 0;
  std::int64_t probe_area = 0;
  std::function<std::unique_ptr<IndexQuery>()> make_query;
};
using BuildIndex = std::function<BuiltIndex(Shape domain, const Execution&)>;

/// search_indexed() without its types, so that it is compiled only once.
void search_built(Job& job, const Execution& execution, const BuildIndex& build);

/// Runs a search that indexes the domains and then looks the ranges up, a batch at a time.
///
/// `Index(job, shape, execution, extra...)` indexes a shape that has domains, which it reads from
/// its `planes`, and `bytes()` is its size. Each thread has a `Query(index, job)`.
template <class Index, class Query, class... Extra>
void search_indexed(Job& job, const Execution& execution, const Extra&... extra) {
  search_built(job, execution, [&](Shape domain, const Execution& stage) {
    const auto index = std::make_shared<const Index>(job, domain, stage, extra...);
    return BuiltIndex{index->bytes(), index->planes.shape().area(),
                      [index, &job] { return std::make_unique<Query>(*index, job); }};
  });
}

}  // namespace pyfic::indexed

// Algorithm 1 of Hartenstein and Saupe: every product and every collage error, in plain loops.

#include "base/parallel.hpp"
#include "search/table.hpp"

namespace pyfic {

void search_brute(Job& job, const Execution& execution) {
  const DomainPool& domains = job.domains();
  parallel_for(job.size(), execution, [&](std::size_t index, int) {
    Matcher matcher = job.matcher(index);
    for (int isometry = 0; isometry < domains.isometries(); ++isometry) {
      const Grid grid = domains.grid(matcher.shape().turned(isometry));
      for (std::size_t i = 0; i < grid.size(); ++i) matcher.consider(grid.candidate(i, isometry));
    }
    job.finish(index, matcher);
  });
}

}  // namespace pyfic

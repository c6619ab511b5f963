// Gives each shape of range to the exact search that should be the fastest for it.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstring>
#include <limits>

#include "exact/groups.hpp"
#include "fft/tiling.hpp"
#include "search/table.hpp"

namespace pyfic {

void search_exact(Job& job, const Execution& execution) {
  run_in_groups(
      job, execution,
      [&](std::size_t i) {
        Shape k = kind_of(job, i);
        return k.area() > 100 ? Shape{} : k;
      },
      [&](Shape k, Job& group, const Execution& stage) {
        k == Shape{} ? search_radix2_pruned(group, stage) : search_sieve(group, stage);
      });
}

}  // namespace pyfic

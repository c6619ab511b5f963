#include "engine/searches/exact/costs.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "engine/searches/direct/products.hpp"
#include "engine/searches/fft/tiling.hpp"
#include "engine/searches/sieve/layout.hpp"

namespace pyfic {
namespace {

double domain_count(const DomainPool& domains, Shape shape) {
  return static_cast<double>(std::max(domains.grid(shape).size(),
                                      domains.grid(shape.turned(domains.isometries() - 1)).size()));
}

}  // namespace

double direct_cost(const DomainPool& domains, const Workload& workload) {
  // Rows of places run on past the last domain, by the range's width.
  const Grid grid = domains.grid(workload.shape);
  const double pitch = grid.columns + std::floor(2.0 * (workload.shape.width - 1) / grid.step);
  const double places = std::max(grid.rows, 1) * pitch + 32;
  const double per_pixel =
      workload.is_masked ? 0.35 : (workload.count < kBlocksAtOnce ? 0.06 : 0.026);
  const double query = places * (workload.pixels * per_pixel + (workload.is_masked ? 3 : 0.12)) +
                       5 * workload.pixels + 500;
  const double setup = 2 * static_cast<double>(domains.plane().area()) + 8 * places;
  return domains.isometries() * query + setup / workload.count;
}

double fft_cost(const DomainPool& domains, const Workload& workload) {
  const Shape size = choose_tile_size(domains, workload.shape, Fft::kRadix2Pruned);
  const double samples = tiling_cost(domains, size, workload.shape);
  const double per_sample =
      workload.is_masked ? 11 + 16 / workload.count : 1.6 + 16 / workload.count;
  // Eight spectra do not fit the second-level cache.
  const double passes = domains.isometries() == 1 ? 1 : 10;
  return passes * (samples * per_sample + 1500);
}

double sieve_cost(const DomainPool& domains, const Workload& workload) {
  if (workload.is_masked || workload.pixels > 4 * kMostStages * kStageSize) {
    return std::numeric_limits<double>::infinity();
  }
  // The more coefficients there are, the less the first ones rule out. Isometries share a bar.
  const double count = domain_count(domains, workload.shape);
  const double stages = std::ceil(std::max(workload.pixels - 1, 1.0) / kStageSize);
  const double per_domain = (domains.isometries() == 1 ? 0.11 : 0.075) * std::pow(stages, 0.85);
  const double setup = count * (100 + 6 * workload.pixels) + 30000;
  return domains.isometries() * (count * per_domain + 1200 + 15 * workload.pixels) +
         setup / workload.count;
}

}  // namespace pyfic

// Gives each range to the exact search that should be the fastest for it.

#include "engine/groups.hpp"
#include "engine/searches/direct/products.hpp"
#include "engine/searches/fft/tiling.hpp"
#include "engine/searches/sieve/layout.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// Ranges that are alike, as far as the time to search them goes.
struct Workload {
  Shape shape;
  /// Of one range; fewer than the shape's area if it is masked.
  double pixels;
  bool is_masked;
  /// How many ranges share the cost of preparing the pool.
  double count;
};

// The nanoseconds that a search takes for each range, on photographs. The constants are fitted to
// `python -m bench methods`; only their ratios matter, and those vary little between CPUs.

double domain_count(const DomainPool& domains, Shape shape) {
  return static_cast<double>(std::max(domains.grid(shape).size(),
                                      domains.grid(shape.turned(domains.isometries() - 1)).size()));
}

double direct_cost(const DomainPool& domains, const Workload& workload) {
  // Rows of places run on past the last domain, by the range's width.
  const DomainGrid grid = domains.grid(workload.shape);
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
  // The more coefficients there are, the less the first ones rule out. Isometries share a cutoff.
  const double count = domain_count(domains, workload.shape);
  const double stages = std::ceil(std::max(workload.pixels - 1, 1.0) / kStageSize);
  const double per_domain = (domains.isometries() == 1 ? 0.11 : 0.075) * std::pow(stages, 0.85);
  const double setup = count * (100 + 6 * workload.pixels) + 30000;
  return domains.isometries() * (count * per_domain + 1200 + 15 * workload.pixels) +
         setup / workload.count;
}

struct ExactMethod {
  void (*run)(Job&, const Execution&);
  double (*cost)(const DomainPool&, const Workload&);
  Takes takes;
};

constexpr std::array kMethods{
    ExactMethod{search_direct, direct_cost, Takes::kAnyRanges},
    ExactMethod{search_radix2_pruned, fft_cost, Takes::kAnyRanges},
    ExactMethod{search_sieve, sieve_cost, Takes::kRectangles},
};

/// The ranges for one call of a method.
struct Assignment {
  std::vector<std::size_t> indices;
  double cost = 0;
};

/// By the method's number, and the shape if it takes only one at a time.
using Assignments = std::map<std::pair<std::size_t, Shape>, Assignment>;

void assign(Assignments& assignments, const DomainPool& domains, const Workload& workload,
            std::span<const std::size_t> indices) {
  std::array<double, kMethods.size()> costs{};
  std::ranges::transform(kMethods, costs.begin(),
                         [&](const ExactMethod& method) { return method.cost(domains, workload); });
  const std::size_t best = std::ranges::min_element(costs) - costs.begin();
  Assignment& assignment =
      assignments[{best, kMethods[best].takes == Takes::kRectangles ? workload.shape : Shape{}}];
  assignment.indices.insert(assignment.indices.end(), indices.begin(), indices.end());
  assignment.cost += costs[best] * static_cast<double>(indices.size());
}

void search_distinct(Job& job, const Execution& execution) {
  Assignments assignments;
  for (const auto& [kind, indices] : group_by_kind(job)) {
    const auto count = static_cast<double>(indices.size());
    if (kind != Shape{}) {
      assign(assignments, job.domains(), {kind, static_cast<double>(kind.area()), false, count},
             indices);
      continue;
    }
    for (const std::size_t& index : indices) {
      const auto pixels = job.shape(index).area() - std::ranges::count(job.range(index).mask, 0);
      assign(assignments, job.domains(),
             {job.shape(index), static_cast<double>(pixels), true, count}, {&index, 1});
    }
  }
  double total = 0;
  for (const auto& [key, assignment] : assignments) total += assignment.cost;
  double done = 0;
  for (auto& [key, assignment] : assignments) {
    Job part = job.part(std::move(assignment.indices));
    kMethods[key.first].run(part, execution.stage(done / total, (done + assignment.cost) / total));
    done += assignment.cost;
  }
}

std::uint64_t hash_of(GrayView image, const Rect& box) {
  std::uint64_t hash = 0;
  for (int y = box.y; y < box.y + box.height; ++y) {
    std::uint64_t row = 0;
    for (int x = box.x; x < box.x + box.width; ++x) row = std::rotl(row, 7) ^ image(y, x);
    hash = (hash + row) * 0x9E3779B97F4A7C15;
  }
  return hash;
}

bool are_equal(GrayView image, const Rect& a, const Rect& b) {
  if (shape_of(a) != shape_of(b)) return false;
  for (int y = 0; y < a.height; ++y) {
    const std::uint8_t* row = &image(a.y + y, a.x);
    if (!std::equal(row, row + a.width, &image(b.y + y, b.x))) return false;
  }
  return true;
}

/// For each range, an earlier one of the job that has the same shape and pixels, or else its
/// own index. Flat areas and patterns tie on most of the pool, which makes them the slowest to
/// search, but they also repeat.
std::vector<std::size_t> find_originals(const Job& job) {
  const GrayView image = job.domains().image();
  std::vector<std::size_t> originals(job.size());
  std::iota(originals.begin(), originals.end(), 0);
  // A slot holds the latest original with its hash. Forgetting an earlier one costs only time.
  const int bits = std::bit_width(job.size()) + 1;
  std::vector<std::size_t> slots(std::size_t{1} << bits, job.size());
  for (std::size_t index = 0; index < job.size(); ++index) {
    const Range& range = job.range(index);
    if (!range.mask.empty()) continue;
    std::size_t& slot = slots[hash_of(image, range.box) >> (64 - bits)];
    if (slot < job.size() && are_equal(image, range.box, job.range(slot).box)) {
      originals[index] = slot;
    } else {
      slot = index;
    }
  }
  return originals;
}

}  // namespace

void search_exact(Job& job, const Execution& execution) {
  // In a limited pool, equal ranges have different domains to choose from.
  if (job.domains().is_limited()) return search_distinct(job, execution);
  const std::vector<std::size_t> originals = find_originals(job);
  std::vector<std::size_t> distinct;
  for (std::size_t index = 0; index < job.size(); ++index) {
    if (originals[index] == index) distinct.push_back(index);
  }
  {
    Job part = job.part(std::move(distinct));
    search_distinct(part, execution);
  }
  for (std::size_t index = 0; index < job.size(); ++index) {
    if (originals[index] != index) job.copy_maps(originals[index], index);
  }
}

}  // namespace pyfic

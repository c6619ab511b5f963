// Gives each range to the exact search that should be the fastest for it.

#include <algorithm>
#include <array>

#include "engine/groups.hpp"
#include "engine/searches/exact/costs.hpp"
#include "engine/searches/exact/repeats.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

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
using Plan = std::map<std::pair<std::size_t, Shape>, Assignment>;

void assign(Plan& plan, const DomainPool& domains, const Workload& workload,
            std::span<const std::size_t> indices) {
  std::array<double, kMethods.size()> costs{};
  std::ranges::transform(kMethods, costs.begin(),
                         [&](const ExactMethod& method) { return method.cost(domains, workload); });
  const std::size_t best = std::ranges::min_element(costs) - costs.begin();
  Assignment& assignment =
      plan[{best, kMethods[best].takes == Takes::kRectangles ? workload.shape : Shape{}}];
  assignment.indices.insert(assignment.indices.end(), indices.begin(), indices.end());
  assignment.cost += costs[best] * static_cast<double>(indices.size());
}

void search_distinct(Job& job, const Execution& execution) {
  Plan plan;
  for (const auto& [kind, indices] :
       group_by(job, [&](std::size_t i) { return kind_of(job, i); })) {
    const auto count = static_cast<double>(indices.size());
    if (kind != Shape{}) {
      assign(plan, job.domains(), {kind, static_cast<double>(kind.area()), false, count}, indices);
      continue;
    }
    for (const std::size_t& index : indices) {
      const auto pixels = job.shape(index).area() - std::ranges::count(job.range(index).mask, 0);
      assign(plan, job.domains(), {job.shape(index), static_cast<double>(pixels), true, count},
             {&index, 1});
    }
  }
  double total = 0;
  for (const auto& [key, assignment] : plan) total += assignment.cost;
  double done = 0;
  for (auto& [key, assignment] : plan) {
    Job part = job.part(std::move(assignment.indices));
    kMethods[key.first].run(part, execution.stage(done / total, (done + assignment.cost) / total));
    done += assignment.cost;
  }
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

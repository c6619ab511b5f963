// Fisher's and Hurtgen's searches sort blocks into classes by their quadrants' means, and into 24
// subclasses by the order of their variances. A range is compared with the domains of its subclass;
// if there are none, with its whole class; and failing that with the whole pool.

#include "engine/index/distinct.hpp"
#include "engine/index/indexed.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

constexpr int kOrders = 24;
/// One number for each quadrant, in raster order.
using Quadrants = std::array<double, 4>;
/// Gives a class below kOrders from the quadrants' means.
using ClassOf = int (*)(const Quadrants&);

/// Which of the 24 orders the four stand in. The eight isometries gather the orders of the means
/// into Fisher's three classes.
int order_of(const Quadrants& values) {
  int order = 0;
  for (int i = 0; i < 3; ++i) {
    order *= 4 - i;
    for (int j = i + 1; j < 4; ++j) order += values[j] > values[i] ? 1 : 0;
  }
  return order;
}

/// Hurtgen's class: a bit for each quadrant that is brighter than the block.
int brighter_quadrants(const Quadrants& means) {
  const double total = means[0] + means[1] + means[2] + means[3];
  int bits = 0;
  for (const double mean : means) bits = 2 * bits + (4 * mean > total ? 1 : 0);
  return bits;
}

/// The class times kOrders, plus the subclass, of the block times `sign`.
int subclass_of(BlockView block, int sign, ClassOf class_of) {
  // An odd middle row or column is left out, so that flipping a block swaps its quadrants.
  const Shape part{std::max(block.height / 2, 1), std::max(block.width / 2, 1)};
  Quadrants means;
  Quadrants variances;
  for (int quadrant = 0; quadrant < 4; ++quadrant) {
    const Moments moments =
        moments_of(block, {quadrant / 2 * (block.height - part.height),
                           quadrant % 2 * (block.width - part.width), part.height, part.width});
    means[quadrant] = static_cast<double>(sign * moments.sum);
    variances[quadrant] = spread(part.area(), moments);
  }
  return class_of(means) * kOrders + order_of(variances);
}

struct Classes {
  Classes(Job& job, Shape domain, const Execution& execution, ClassOf its_class_of)
      : class_of(its_class_of), planes(job.domains(), domain) {
    const Distinct listed = distinct_domains(job, domain);
    flattest = listed.flattest;
    std::vector<int> subclasses(listed.corners.size());
    parallel_in_batches(subclasses.size(), 1024, execution, [&](std::size_t i) {
      subclasses[i] = subclass_of(planes.block(listed.corners[i]), 1, class_of);
    });
    for (const int subclass : subclasses) ++starts[subclass];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    corners.resize(subclasses.size());
    for (std::size_t i = corners.size(); i-- > 0;)
      corners[--starts[subclasses[i]]] = listed.corners[i];
  }

  [[nodiscard]] std::size_t bytes() const {
    return std::span(corners).size_bytes() + sizeof starts;
  }

  ClassOf class_of;
  DomainPlanes planes;
  Corner flattest;
  /// Subclass after subclass.
  std::vector<Corner> corners;
  std::array<std::size_t, kOrders * kOrders + 1> starts{};
};

/// Turning the range every way and comparing classes as they lie finds the same pairs as turning
/// both blocks to a standard orientation does.
class ClassQuery : public IndexQuery {
 public:
  ClassQuery(const Classes& classes, const Job& job)
      : scanner_(classes.planes), classes_(classes), levels_(job.levels()) {}

  void run(const RangeBatch& batch) override {
    scanner_.load(batch);
    for (const int subclasses : {1, kOrders, kOrders * kOrders}) {
      for (auto& [first, comparisons] : sort_probes(batch, subclasses)) {
        const Corner* corners = classes_.corners.data();
        const std::span<const Corner> members(corners + classes_.starts[first],
                                              corners + classes_.starts[first + subclasses]);
        scanner_.offer_run(members, comparisons);
        batch.worker->poll(share_of(classes_.starts[first + subclasses], classes_.corners.size()));
      }
    }
  }

  void report(Job& job) const override { scanner_.report(job); }

 private:
  /// The probes of the ranges that have no map yet, by the first of the `subclasses` that each sign
  /// sends them to.
  std::map<int, std::vector<Comparison>> sort_probes(const RangeBatch& batch, int subclasses) {
    std::map<int, std::vector<Comparison>> groups;
    for (int probe = 0; probe < batch.probes(); ++probe) {
      Screen& screen = batch.screen_of(probe);
      if (screen.cutoff.norm == 0) {  // It has no class, and this domain is its best.
        if (subclasses == 1 && probe % batch.per_range() == 0)
          screen.offer(batch.candidate(probe, classes_.flattest));
        continue;
      }
      if (subclasses > 1 && screen.matcher().is_full()) continue;
      for (const int sign : {1, -1}) {
        if (levels_.scale_limit(sign) <= 0) continue;
        const int subclass = subclass_of(scanner_.probe(probe), sign, classes_.class_of);
        std::vector<Comparison>& comparisons = groups[subclass / subclasses * subclasses];
        if (comparisons.empty() || comparisons.back().probe != probe)
          comparisons.push_back({static_cast<std::uint16_t>(probe), 0});
      }
    }
    return groups;
  }

  Scanner scanner_;
  const Classes& classes_;
  const Levels& levels_;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_fisher(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Classes, indexed::ClassQuery>(job, execution,
                                                                 &indexed::order_of);
}

void pyfic::search_hurtgen(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Classes, indexed::ClassQuery>(job, execution,
                                                                 &indexed::brighter_quadrants);
}

#include "engine/index/classes.hpp"

#include <numeric>

#include "engine/index/distinct.hpp"
#include "engine/index/indexed.hpp"
#include "engine/index/scanner.hpp"

namespace pyfic::indexed {
namespace {

constexpr int kOrders = 24;
using ClassOf = int (*)(const Quadrants&);

/// The class times kOrders, plus the subclass, of the block times `sign`.
int subclass_of(Block block, int sign, ClassOf class_of) {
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
    const Distinct listed = distinct_domains(planes, domain, job);
    flattest = listed.flattest;
    std::vector<int> subclasses(listed.leaves.size());
    parallel_in_batches(subclasses.size(), 1024, execution, [&](std::size_t i) {
      subclasses[i] = subclass_of(planes.block(listed.leaves[i]), 1, class_of);
    });
    for (const int subclass : subclasses) ++starts[subclass];
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    leaves.resize(subclasses.size());
    for (std::size_t i = leaves.size(); i-- > 0;)
      leaves[--starts[subclasses[i]]] = listed.leaves[i];
  }

  [[nodiscard]] std::size_t bytes() const { return std::span(leaves).size_bytes() + sizeof starts; }

  ClassOf class_of;
  Planes planes;
  Candidate flattest;
  /// Subclass after subclass.
  std::vector<Leaf> leaves;
  std::array<std::size_t, kOrders * kOrders + 1> starts{};
};

/// Turning the range every way and comparing classes as they lie finds the same pairs as turning
/// both blocks to a standard orientation does.
class ClassQuery {
 public:
  ClassQuery(const Classes& classes, const Job& job)
      : scanner_(classes.planes, job.levels()), classes_(classes), scales_(job.levels()) {}

  void run(Matcher& matcher, Isometries isometries) {
    if (matcher.collage().variation() == 0) {  // It has no class, and this domain is its best.
      matcher.consider({isometries.first, classes_.flattest.y, classes_.flattest.x});
      return;
    }
    for (const int subclasses : {1, kOrders, kOrders * kOrders}) {
      for (int isometry = isometries.first; isometry < isometries.last; ++isometry) {
        scanner_.load(matcher, isometry);
        for (const int sign : {1, -1}) {
          if (scales_.reach(sign) <= 0) continue;
          const int first =
              subclass_of(scanner_.range(), sign, classes_.class_of) / subclasses * subclasses;
          const Leaf* leaves = classes_.leaves.data();
          scanner_.offer(
              {leaves + classes_.starts[first], leaves + classes_.starts[first + subclasses]},
              matcher);
        }
      }
      if (matcher.is_full()) return;
    }
  }

  void report(Job& job) const { scanner_.report(job); }

 private:
  Scanner scanner_;
  const Classes& classes_;
  Scales scales_;
};

}  // namespace

int order_of(const Quadrants& values) {
  int order = 0;
  for (int i = 0; i < 3; ++i) {
    order *= 4 - i;
    for (int j = i + 1; j < 4; ++j) order += values[j] > values[i] ? 1 : 0;
  }
  return order;
}

void search_classes(Job& job, ClassOf class_of, const Execution& execution) {
  search_indexed<Classes, ClassQuery>(job, execution, class_of);
}

}  // namespace pyfic::indexed

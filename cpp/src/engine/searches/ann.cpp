// Tong and Wong, "Adaptive Approximate Nearest Neighbor Search for Fractal Image Compression".
// With r and d less their means, |r - s d|^2 = s^2 |r / s - d|^2: for each quantized scale, the
// best domain is the nearest neighbour of r / s (their equation 8).

#include <bit>
#include <cmath>
#include <limits>
#include <utility>

#include "engine/index/distinct.hpp"
#include "engine/index/frequencies.hpp"
#include "engine/index/indexed.hpp"
#include "engine/index/options.hpp"
#include "engine/index/scanner.hpp"
#include "engine/searches/table.hpp"
#include "pyfic/kdcells.hpp"

namespace pyfic::indexed {
namespace {

/// The tree splits on 4 x 4 frequencies. It is too shallow to reach higher ones.
constexpr int kCellSide = 4;
using Point = std::array<float, kCellSide * kCellSide>;
/// The most domains in a leaf of the tree.
constexpr int kLeafSize = 24;
static_assert(kLeafSize <= kMeasuredAtOnce);

/// The job with like ranges next to each other, judged by their quarters. They visit the same part
/// of the tree, which then stays in the cache.
Job in_order_of_likeness(const Job& job) {
  std::vector<float> points;
  points.reserve(3 * job.size());
  for (std::size_t i = 0; i < job.size(); ++i) {
    const Rect& box = job.range(i).box;
    const Shape half{box.height / 2, box.width / 2};
    const auto quarter = [&](int y, int x) {
      const Rect part{box.y + y * half.height, box.x + x * half.width, half.height, half.width};
      return static_cast<float>(moments_of(job.domains().image(), part).sum);
    };
    const float a = quarter(0, 0);
    const float b = quarter(0, 1);
    const float c = quarter(1, 0);
    const float d = quarter(1, 1);
    points.insert(points.end(), {a + b - c - d, a - b + c - d, a - b - c + d});
  }
  std::vector<std::uint32_t> order;
  const KdCells<float> cells(points, 3, kLeafSize, order);
  return job.part({order.begin(), order.end()});
}

/// Equation 18: epsilon(x) = epsilon_0 E[sqrt(X)] / sqrt(x), with x a range's standard deviation.
class Epsilon {
 public:
  explicit Epsilon(const Job& job) : base_(option(job, "epsilon", 3.0, 0.0, kAnyNumber)) {
    if (base_ == 0 || job.option("adaptive", 1) == 0) return;
    for (std::size_t i = 0; i < job.size(); ++i) {
      const std::int64_t area = job.shape().area();
      const Moments moments = moments_of(job.domains().image(), job.range(i).box);
      mean_root_ += root(spread(area, moments) / static_cast<double>(area));
    }
    mean_root_ /= static_cast<double>(job.size());
  }

  /// Infinite for a flat range among others: its query ends at the first leaf.
  [[nodiscard]] double of(double variation) const {
    if (mean_root_ == 0) return base_;
    return variation > 0 ? base_ * mean_root_ / root(variation)
                         : std::numeric_limits<double>::infinity();
  }

 private:
  /// sqrt(x), but for a factor that cancels.
  static double root(double variation) { return std::sqrt(std::sqrt(variation)); }

  double base_;
  double mean_root_ = 0;
};

struct Tree {
  Tree(Job& job, Shape domain, const Execution& execution)
      : epsilon(job),
        planes(job.domains(), domain,
               option(job, "feature_size", option(job, "smallest_side", 0, 0, kAnyCount), 0,
                      kAnyCount)),
        frequencies(planes.shape(), kCellSide) {
    const std::vector<Leaf> listed = distinct_domains(planes, domain, job).leaves;
    std::vector<std::uint32_t> order;
    cells = KdCells<float>(frequencies.transform(planes, listed, execution.stage(0, 0.3)),
                           frequencies.size(), kLeafSize, order, execution.stage(0.3, 1));
    leaves.reserve(order.size());
    for (const std::uint32_t index : order) leaves.push_back(listed[index]);
    job.count("domains_indexed", std::ssize(leaves));
    job.count("leaf_bytes", static_cast<std::int64_t>(std::span(leaves).size_bytes()));
  }

  [[nodiscard]] std::span<const Leaf> leaves_of(std::size_t cell) const {
    return {leaves.data() + cells.leaf_start(cell), leaves.data() + cells.leaf_start(cell + 1)};
  }
  [[nodiscard]] std::size_t bytes() const {
    return planes.bytes() + cells.bytes() + std::span(leaves).size_bytes();
  }

  Epsilon epsilon;
  Planes planes;
  Frequencies frequencies;
  KdCells<float> cells;
  std::vector<Leaf> leaves;
};

class TreeQuery {
 public:
  TreeQuery(const Tree& tree, const Job& job)
      : scanner_(tree.planes, job.levels()),
        tree_(tree),
        levels_(job.levels()),
        workspace_(tree.cells),
        last_visits_(tree.cells.leaf_count()) {}

  void run(Matcher& matcher, Isometries isometries) {
    const double variation = matcher.collage().variation();
    const double epsilon = tree_.epsilon.of(variation);
    is_exact_ = epsilon == 0 && tree_.planes.is_whole();
    shrink_ = 1 / ((1 + epsilon) * (1 + epsilon));
    nearest_ = kFar;
    for (int isometry = isometries.first; isometry < isometries.last; ++isometry) {
      scanner_.load(matcher, isometry);
      Point range;
      tree_.frequencies.transform(scanner_.range(), scanner_.moments().sum, range.data());
      if (++visit_ == 0) std::ranges::fill(last_visits_, visit_++);
      for (int level = 0; level < levels_.scale_count(); ++level) {
        const double scale = levels_.scale(level);
        if (scale != 0) query(range, scale, isometry, matcher);
      }
      // The scale 0 has no nearest neighbour. It leaves the whole variation, so it seldom matters.
      if (is_exact_ && !levels_.removes_mean() && variation <= matcher.limit()) {
        scanner_.offer(tree_.leaves, matcher);
      }
    }
  }

  void report(Job& job) const {
    scanner_.report(job);
    job.count("nodes_visited", static_cast<std::int64_t>(workspace_.nodes_visited));
  }

 private:
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  void query(const Point& range, double scale, int isometry, Matcher& matcher) {
    const auto inverse = static_cast<float>(1 / scale);
    Point point;
    for (std::size_t i = 0; i < point.size(); ++i) point[i] = range[i] * inverse;
    const auto limit = [&] { return static_cast<float>(reach(matcher) * inverse * inverse); };
    tree_.cells.search(point.data(), limit(), workspace_, [&](std::size_t cell) {
      // A leaf's domains are measured at their best scales, so the other queries can pass it by.
      if (std::exchange(last_visits_[cell], visit_) == visit_) return limit();
      const std::span<const Leaf> leaves = tree_.leaves_of(cell);
      nearest_ =
          std::min(nearest_, tree_.planes.is_whole() ? scanner_.offer(leaves, matcher)
                                                     : offer_nearest(leaves, isometry, matcher));
      return limit();
    });
  }

  /// A cell is visited if s^2 times its squared distance is below this. All the queries of a range
  /// share it, which keeps the (1 + epsilon) guarantee for the best of their answers.
  [[nodiscard]] double reach(const Matcher& matcher) const {
    const double variation = matcher.collage().variation();
    if (is_exact_) {
      // Each coordinate is off by under (h + w + 6) 2^-24 of its point's norm, and a cell's
      // distance by under 2^-16 of itself. A winner's s d is within |r| + sqrt(limit) of the
      // origin.
      const Shape shape = matcher.shape();
      const double rounding = (shape.height + shape.width + 16) * 0x1p-19;
      return matcher.limit() + rounding * (matcher.limit() + variation) + 1e-20;
    }
    // With several to find, the k-th error so far stands for the k-th distance, which is no
    // greater.
    const double nearest = matcher.k() > 1
                               ? matcher.limit() / static_cast<double>(tree_.planes.cell().area())
                               : nearest_;
    return nearest == kFar ? kFar : nearest * shrink_;
  }

  /// Scores at full size the leaf that is nearest when down-filtered, and returns that distance.
  /// With several to find, it scores all that could win.
  double offer_nearest(std::span<const Leaf> leaves, int isometry, Matcher& matcher) {
    const auto cell_area = static_cast<double>(tree_.planes.cell().area());
    double least = kFar;
    Leaf nearest{};
    std::uint32_t near = scanner_.measure(leaves, matcher.limit() / cell_area);
    if (tree_.planes.domains().is_limited()) near = scanner_.admitted(leaves, near, matcher);
    for (; near != 0; near &= near - 1) {
      const int i = std::countr_zero(near);
      if (matcher.k() > 1) {
        matcher.consider(tree_.planes.candidate(leaves[i], isometry));
      } else if (scanner_.error(i) < least) {
        least = scanner_.error(i);
        nearest = leaves[i];
      }
    }
    if (least < kFar) matcher.consider(tree_.planes.candidate(nearest, isometry));
    return least;
  }

  Scanner scanner_;
  const Tree& tree_;
  const Levels& levels_;
  KdCells<float>::Workspace workspace_;
  /// Counts the ranges and isometries, and for each leaf tells the last that measured it.
  std::uint16_t visit_ = 0;
  std::vector<std::uint16_t> last_visits_;
  bool is_exact_ = false;
  double shrink_ = 1;
  /// The least |r - s d|^2 so far, in the tree's own, perhaps down-filtered, blocks.
  double nearest_ = kFar;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_ann(Job& job, const Execution& execution) {
  Job ordered = indexed::in_order_of_likeness(job);
  indexed::search_indexed<indexed::Tree, indexed::TreeQuery>(ordered, execution);
}

// Tong and Wong, "Adaptive Approximate Nearest Neighbor Search for Fractal Image Compression".
// With r and d less their means, |r - s d|^2 = s^2 |r / s - d|^2: for each quantized scale, the
// best domain is the nearest neighbour of r / s (their equation 8).

#include <cmath>
#include <limits>
#include <utility>

#include "engine/index/distinct.hpp"
#include "engine/index/frequencies.hpp"
#include "engine/index/indexed.hpp"
#include "engine/searches/ann/tree_walk.hpp"
#include "engine/searches/table.hpp"
#include "pyfic/kdcells.hpp"

namespace pyfic::indexed {
namespace {

/// The most domains in a leaf of the tree. With several maps to find, many more of a leaf's domains
/// have to be scored, so leaves are smaller.
int leaf_size(const Job& job) { return (job.k() > 1 ? 1 : 3) * kPanelLanes; }

/// A down-filtered domain is scored only if its squared distance is within this factor of the
/// least.
constexpr double kWorthScoring = 1.5;

/// Equation 18: epsilon(x) = epsilon_0 E[sqrt(X)] / sqrt(x), with x a range's standard deviation.
class Epsilon {
 public:
  explicit Epsilon(const Job& job) : base_(job.option("epsilon", 3.0, 0.0)) {
    if (base_ == 0 || job.option("adaptive", 1) == 0) return;
    for (std::size_t i = 0; i < job.size(); ++i) {
      const std::int64_t area = job.shape().area();
      const Moments moments = moments_of(job.domains().image(), job.range(i).box);
      mean_root_ += root(spread(area, moments) / static_cast<double>(area));
    }
    mean_root_ /= static_cast<double>(job.size());
  }

  [[nodiscard]] bool is_zero() const { return base_ == 0; }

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

struct DomainTree {
  DomainTree(Job& job, Shape domain, const Execution& execution)
      : epsilon(job),
        planes(job.domains(), domain,
               job.option("feature_size", job.option("smallest_side", 0, 0), 0)),
        // The tree is too shallow to reach higher frequencies, but their norm is one more axis.
        // That is the root of a difference, whose rounding an exact search could not bound.
        frequencies(planes.shape(), kTileSide, !epsilon.is_zero()) {
    const std::vector<Corner> listed = distinct_domains(job, domain).corners;
    std::vector<std::uint32_t> order;
    cells = KdCells<float>(frequencies.of_domains(planes, listed, execution.stage(0, 0.3)),
                           kTileArea, leaf_size(job), order, execution.stage(0.3, 1), kPanelLanes);
    corners.reserve(order.size());
    for (const std::uint32_t index : order) corners.push_back(listed[index]);
    job.count("domains_indexed", std::ssize(corners));
    job.count("leaf_bytes", static_cast<std::int64_t>(std::span(corners).size_bytes()));
  }

  [[nodiscard]] std::span<const Corner> corners_of(std::size_t leaf) const {
    return {corners.data() + cells.leaf_start(leaf), corners.data() + cells.leaf_start(leaf + 1)};
  }
  [[nodiscard]] std::size_t bytes() const {
    return planes.bytes() + cells.bytes() + std::span(corners).size_bytes();
  }

  Epsilon epsilon;
  DomainPlanes planes;
  Frequencies frequencies;
  KdCells<float> cells;
  std::vector<Corner> corners;
};

class TreeQuery : public IndexQuery {
 public:
  TreeQuery(const DomainTree& tree, const Job& job)
      : scanner_(tree.planes),
        tree_(tree),
        walk_(tree.cells),
        has_scale_zero_(!job.levels().removes_mean()),
        scores_nearest_only_(!tree.planes.is_whole() && job.k() == 1) {
    for (int level = 0; level < job.levels().scale_count(); ++level) {
      if (job.levels().scale(level) != 0) scales_.push_back(job.levels().scale(level));
    }
  }

  void run(const RangeBatch& batch) override {
    batch_ = batch;
    scanner_.load(batch);
    const std::vector<float> points = tree_.frequencies.of_probes(scanner_);
    reaches_.resize(batch.probes());
    picks_.assign(batch.probes(), {});
    ranges_.clear();
    for (const Screen& screen : batch.screens) {
      const double epsilon = tree_.epsilon.of(screen.matcher().collage().variation());
      ranges_.push_back({1 / ((1 + epsilon) * (1 + epsilon))});
      follow(static_cast<int>(ranges_.size()) - 1);
    }
    for (std::size_t first = 0; first < scales_.size(); first += kMostScales) {
      const std::size_t count = std::min<std::size_t>(scales_.size() - first, kMostScales);
      walk_.run(points, std::span(scales_).subspan(first, count), reaches_,
                [&](std::size_t leaf, std::span<const std::uint16_t> probes, double done) {
                  visit(leaf, probes);
                  batch.worker->poll(share_of(first, scales_.size()) +
                                     done * share_of(count, scales_.size()));
                });
    }
  }

  void report(Job& job) const override {
    scanner_.report(job);
    job.count("nodes_visited", walk_.nodes_visited());
  }

 private:
  static constexpr double kFar = std::numeric_limits<double>::infinity();

  struct RangeState {
    /// 1 / (1 + epsilon)^2.
    double shrink;
    /// The least |r - s d|^2 so far between down-filtered blocks.
    double nearest = kFar;
  };

  /// The domain of a leaf that is nearest to a probe when both are down-filtered.
  struct LeafBest {
    float gain = -kNoDomain;
    Corner corner{};
  };

  /// Each domain is measured at its best scale, whichever query reached it.
  void visit(std::size_t leaf, std::span<const std::uint16_t> probes) {
    comparisons_.resize(probes.size());
    for (std::size_t i = 0; i < probes.size(); ++i) comparisons_[i].probe = probes[i];
    compare_with_run(tree_.corners_of(leaf), comparisons_, [&](std::span<const Corner> panel) {
      if (scores_nearest_only_) return pick_nearest(panel);
      for (const int probe : scanner_.offer(panel, comparisons_)) follow(batch_.range_of(probe));
    });
    if (!scores_nearest_only_) return;
    for (const int probe : probes) score_pick(probe);
  }

  void keep_admitted(std::span<const Corner> panel) {
    for (Comparison& comparison : comparisons_) {
      const Matcher& matcher = batch_.screen_of(comparison.probe).matcher();
      for (std::size_t lane = 0; lane < panel.size(); ++lane) {
        if (!matcher.admits(batch_.candidate(comparison.probe, panel[lane])))
          comparison.lanes ^= 1U << lane;
      }
    }
  }

  void pick_nearest(std::span<const Corner> panel) {
    if (tree_.planes.domains().is_limited()) keep_admitted(panel);
    const std::span<const Comparison> survivors = scanner_.weigh(panel, comparisons_);
    for (std::size_t i = 0; i < survivors.size(); ++i) {
      const LeafBest rival{scanner_.gain(i, scanner_.likeliest(i)), panel[scanner_.likeliest(i)]};
      LeafBest& pick = picks_[survivors[i].probe];
      pick = rival.gain > pick.gain ? rival : pick;
    }
  }

  void score_pick(int probe) {
    const LeafBest pick = std::exchange(picks_[probe], {});
    if (pick.gain == -kNoDomain) return;
    const int range = batch_.range_of(probe);
    const bool is_better = batch_.screens[range].offer(batch_.candidate(probe, pick.corner));
    const double distance = std::max(scanner_.variation(probe) - pick.gain, 0.0);
    double& nearest = ranges_[range].nearest;
    if (!is_better && distance >= nearest) return;
    nearest = std::min(nearest, distance);
    scanner_.follow(range, kWorthScoring * nearest);
    follow(range);
  }

  /// All the queries of a range share their reach, which keeps the (1 + epsilon) guarantee for the
  /// best of their answers.
  void follow(int range) {
    std::fill_n(&reaches_[range * batch_.per_range()], batch_.per_range(),
                static_cast<float>(reach(batch_.screens[range].matcher(), ranges_[range])));
  }

  [[nodiscard]] double reach(const Matcher& matcher, const RangeState& range) const {
    if (!matcher.is_full()) return kFar;
    if (scores_nearest_only_ && range.nearest < kFar) return range.nearest * range.shrink;
    // The k-th error so far stands for the k-th distance, which is no greater.
    if (!tree_.planes.is_whole())
      return matcher.avoidable_error() * range.shrink /
             static_cast<double>(tree_.planes.cell().area());
    // The scale 0 has no nearest neighbour: it leaves the whole variation, with any domain.
    const double variation = matcher.collage().variation();
    if (has_scale_zero_ && variation <= matcher.limit() * range.shrink) return kFar;
    if (range.shrink < 1) return matcher.avoidable_error() * range.shrink;
    // Each coordinate is off by under 2 (h + w + 6) 2^-24 of its point's norm, and a cell's
    // distance by under 2^-16 of itself. A winner's s d is within |r| + sqrt(limit) of the origin.
    const Shape shape = matcher.shape();
    const double rounding = (shape.height + shape.width + 16) * 0x1p-19;
    return matcher.limit() + rounding * (matcher.limit() + variation) + 1e-20;
  }

  Scanner scanner_;

  const DomainTree& tree_;
  TreeWalk walk_;
  bool has_scale_zero_;
  bool scores_nearest_only_;
  std::vector<double> scales_;
  RangeBatch batch_;
  std::vector<RangeState> ranges_;
  std::vector<float> reaches_;
  std::vector<LeafBest> picks_;
  std::vector<Comparison> comparisons_;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_ann(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::DomainTree, indexed::TreeQuery>(job, execution);
}

// A small window is a tree of one leaf. The options are checked and the counters kept as ever.
void pyfic::scan_ann(Job& job, const Execution& execution) {
  job.option("epsilon", 0.0, 0.0);
  job.option("feature_size", 0, 0);
  for (const char* counter :
       {"nodes_visited", "domains_indexed", "index_bytes", "leaf_bytes", "coarse_comparisons"})
    job.count(counter, 0);
  search_nearby(job, execution);
}

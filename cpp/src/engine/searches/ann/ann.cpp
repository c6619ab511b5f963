// Tong and Wong, "Adaptive Approximate Nearest Neighbor Search for Fractal Image Compression".
// With r and d less their means, |r - s d|^2 = s^2 |r / s - d|^2: for each quantized scale, the
// best domain is the nearest neighbour of r / s (their equation 8).

#include "engine/groups.hpp"
#include "engine/index/indexed.hpp"
#include "engine/searches/ann/leaf_sweep.hpp"
#include "engine/searches/ann/nearest_keys.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::ann {
namespace {

/// Equation 18: epsilon(x) = epsilon_0 E[sqrt(X)] / sqrt(x), with x a range's standard deviation.
class Epsilon {
 public:
  Epsilon(const Job& job, std::span<const Spectrum> spectra)
      : base_(job.option("epsilon", 3.0, 0.0)) {
    if (base_ == 0 || job.option("adaptive", 1) == 0) return;
    for (const Spectrum& spectrum : spectra) mean_root_ += root(variation_of(spectrum));
    mean_root_ /= static_cast<double>(spectra.size());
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

/// Searches a job's ranges among the domains of some isometries, which have one shape.
class ShapeSearch {
 public:
  ShapeSearch(Job& job, Isometries isometries, const Execution& building)
      : job_(job),
        isometries_(isometries),
        feature_side_(job.option("feature_size", job.option("smallest_side", 0, 0), 0)),
        is_whole_(feature_side_ == 0 || job.k() > 1 || longer_side() / 2 < feature_side_),
        trusts_keys_(!is_whole_ || longer_side() <= kKeySide),
        keys_(job, isometries, is_whole_ ? kKeySide : feature_side_, trusts_keys_),
        spectra_(spectra_of_ranges(building.stage(0, 0))),
        epsilon_(job, spectra_),
        tree_(job, keys_, building) {
    job.count("domains_indexed", tree_.size());
    job.count("leaf_bytes", tree_.leaf_bytes());
    job.count("index_bytes", tree_.bytes());
  }

  void run(const Execution& execution) const {
    const std::vector<std::size_t> order = order_of_ranges(execution.stage(0, 0));
    const std::size_t cached =
        std::clamp<std::size_t>((trusts_keys_ ? 1 << 14 : 1 << 18) / job_.shape().area(), 32, 4096);
    parallel_runs(job_.size(), indexed::batch_size(job_, cached, isometries_, execution), execution,
                  [&](std::size_t first, std::size_t last, Worker& worker) {
                    search_batch(std::span(order).subspan(first, last - first), worker);
                  });
  }

 private:
  [[nodiscard]] int longer_side() const {
    return std::max(job_.shape().height, job_.shape().width);
  }

  [[nodiscard]] std::vector<Spectrum> spectra_of_ranges(const Execution& execution) const {
    std::vector<Spectrum> spectra(job_.size());
    parallel_in_batches(job_.size(), 1024, execution,
                        [&](std::size_t i) { spectra[i] = keys_.spectrum(job_.range(i).box); });
    return spectra;
  }

  /// Neighbours in this order read the same leaves, which matters once those outgrow the cache.
  [[nodiscard]] std::vector<std::size_t> order_of_ranges(const Execution& execution) const {
    constexpr int kCachedLeaves = 2048;
    std::vector<int> homes(job_.size());
    if (tree_.leaf_count() > kCachedLeaves) {
      parallel_in_batches(job_.size(), 1024, execution, [&](std::size_t i) {
        homes[i] = tree_.home_of(keys_.query(spectra_[i]));
      });
    }
    return order_by_leaf(homes, tree_.leaf_count());
  }

  /// Returns whether the maps that the keys led to are sure to be near enough.
  bool search_by_keys(std::size_t range, const Spectrum& spectrum, double epsilon,
                      NearestKeys& nearest) const {
    Matcher matcher = job_.resume(range);
    if (matcher.collage().is_same_for_all()) return false;
    nearest.search(matcher, spectrum, epsilon);
    const Guarantee guarantee(matcher, epsilon);
    const bool may_be_flat = flat_map_may_win(job_, matcher, epsilon);
    const bool is_sure = matcher.is_full() &&
                         (!is_whole_ || (!may_be_flat && guarantee.box_reach <= nearest.box_reach &&
                                         guarantee.domain_reach <= nearest.domain_reach));
    job_.pause(range, std::move(matcher));
    return is_sure;
  }

  void search_batch(std::span<const std::size_t> ranges, Worker& worker) const {
    NearestKeys nearest(job_, tree_, std::min(feature_side_, 16));
    std::vector<Screen> screens;
    std::vector<Spectrum> spectra;
    std::vector<double> epsilons;
    if (!trusts_keys_) screens.reserve(ranges.size());
    // In a loop of their own, these wait for memory side by side.
    for (const std::size_t range : ranges) prefetch(&job_.range(range));
    for (std::size_t i = 0; i < ranges.size(); ++i) {
      if (const std::size_t ahead = i + 4; ahead < ranges.size()) {
        job_.prefetch(ranges[ahead]);
        prefetch(&spectra_[ranges[ahead]], 2 * sizeof(Spectrum));
      }
      const Spectrum& spectrum = spectra_[ranges[i]];
      const double epsilon = epsilon_.of(variation_of(spectrum));
      if (trusts_keys_ && search_by_keys(ranges[i], spectrum, epsilon, nearest)) continue;
      if (!indexed::add_screen(screens, job_, ranges[i], worker)) continue;
      spectra.push_back(spectrum);
      epsilons.push_back(epsilon);
    }
    tree_.report(job_, nearest);
    if (screens.empty()) return;
    sweep_leaves(job_, tree_, {screens, isometries_, &worker}, spectra, epsilons, !trusts_keys_);
    for (Screen& screen : screens) screen.finish();
  }

  Job& job_;
  Isometries isometries_;
  int feature_side_;
  /// False if the blocks are down-filtered, which leaves the guarantee to the distances of their
  /// keys. Those would rank several maps poorly.
  bool is_whole_;
  /// True if only the nearest keys are scored. Whole blocks with a rest need many more than those.
  bool trusts_keys_;
  KeyMaker keys_;
  std::vector<Spectrum> spectra_;
  Epsilon epsilon_;
  DomainTree tree_;
};

}  // namespace
}  // namespace pyfic::ann

void pyfic::search_ann(Job& job, const Execution& execution) {
  indexed::check_indexable(job);
  const std::vector<Isometries> sides = sides_of(job);
  for (std::size_t side = 0; side < sides.size(); ++side) {
    const Execution stage = nth_stage(execution, side, sides.size());
    ann::ShapeSearch(job, sides[side], stage.stage(0, 0.2)).run(stage.stage(0.2, 1));
  }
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

// Saupe's nearest-neighbour search, as section II of Tong and Wong gives it. With blocks less their
// means and scaled to unit length, the unquantized error grows with the distance from the range to
// the nearer of a domain and its negative.

#include <cmath>
#include <optional>

#include "engine/index/distinct.hpp"
#include "engine/index/frequencies.hpp"
#include "engine/index/indexed.hpp"
#include "engine/index/options.hpp"
#include "engine/index/scanner.hpp"
#include "engine/searches/table.hpp"
#include "pyfic/kdtree.hpp"

namespace pyfic::indexed {
namespace {

/// Scales `feature` to unit length, unless it is zero.
bool normalize(std::span<float> feature) {
  float squares = 0;
  for (const float value : feature) squares += value * value;
  // Below this lies only rounding: one sample off by a quarter of a grey level gives about 1 / 16.
  if (squares < 1e-4F) return false;
  const float inverse = 1 / std::sqrt(squares);
  for (float& value : feature) value *= inverse;
  return true;
}

struct Features {
  Features(Job& job, Shape domain, const Execution& execution)
      : neighbors(option(job, "neighbors", 10, 1, kAnyCount)),
        effort{option(job, "epsilon", 3.0, 0.0, kAnyNumber)},
        planes(job.domains(), domain, option(job, "feature_size", 4, 2, 16)),
        frequencies(planes.shape(), kAnyCount),
        domains(distinct_domains(planes, domain, job)) {
    std::vector<Leaf>& leaves = domains.leaves;
    std::vector<float> points = frequencies.transform(planes, leaves, execution.stage(0, 0.3));
    const auto width = static_cast<std::size_t>(frequencies.size());
    std::size_t kept = 0;
    for (std::size_t i = 0; i < leaves.size(); ++i) {
      const std::span<float> feature(&points[i * width], width);
      if (!normalize(feature)) continue;
      if (kept < i) std::ranges::copy(feature, &points[kept * width]);
      leaves[kept++] = leaves[i];
    }
    leaves.resize(kept);
    tree.emplace(std::span(points).first(kept * width), width, execution.stage(0.3, 1));
    job.count("domains_indexed", std::ssize(leaves));
  }

  [[nodiscard]] std::size_t bytes() const {
    return planes.bytes() + tree->bytes() + std::span(domains.leaves).size_bytes();
  }

  std::size_t neighbors;
  KdEffort effort;
  Planes planes;
  Frequencies frequencies;
  /// Flat domains have no feature, and are left out of the leaves.
  Distinct domains;
  std::optional<KdTree<float>> tree;
};

class FeatureQuery {
 public:
  FeatureQuery(const Features& index, const Job& job)
      : scanner_(index.planes, job.levels()),
        index_(index),
        scales_(job.levels()),
        workspace_(*index.tree),
        feature_(index.frequencies.size()),
        nearest_(std::min(index.neighbors, index.tree->size())) {}

  void run(Matcher& matcher, Isometries isometries) {
    // It stands in for the flat domains, and is the best for a flat range.
    matcher.consider({isometries.first, index_.domains.flattest.y, index_.domains.flattest.x});
    if (matcher.collage().variation() == 0) return;
    for (int isometry = isometries.first; isometry < isometries.last; ++isometry) {
      scanner_.load(matcher, isometry);
      index_.frequencies.transform(scanner_.range(), scanner_.moments().sum, feature_.data());
      normalize(feature_);
      // Querying with both signs finds what a tree of both would, in half the memory.
      for (const int sign : {1, -1}) {
        if (scales_.reach(sign) > 0) rescore_nearest(isometry, matcher);
        for (float& value : feature_) value = -value;
      }
    }
  }

  void report(Job& job) const {
    job.count("nodes_visited", static_cast<std::int64_t>(workspace_.nodes_visited));
    job.count("coarse_comparisons", static_cast<std::int64_t>(workspace_.points_measured));
  }

 private:
  void rescore_nearest(int isometry, Matcher& matcher) {
    for (const auto& found :
         index_.tree->query(feature_.data(), nearest_, index_.effort, workspace_)) {
      matcher.consider(index_.planes.candidate(index_.domains.leaves[found.index], isometry));
    }
  }

  Scanner scanner_;
  const Features& index_;
  Scales scales_;
  KdTree<float>::Workspace workspace_;
  std::vector<float> feature_;
  std::vector<KdTree<float>::Neighbor> nearest_;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_saupe(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Features, indexed::FeatureQuery>(job, execution);
}

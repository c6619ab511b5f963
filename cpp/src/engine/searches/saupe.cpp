// Saupe's nearest-neighbour search, as section II of Tong and Wong gives it. With blocks less their
// means and scaled to unit length, the unquantized error grows with the distance from the range to
// the nearer of a domain and its negative.

#include "engine/index/distinct.hpp"
#include "engine/index/frequencies.hpp"
#include "engine/index/indexed.hpp"
#include "engine/searches/table.hpp"
#include "pyfic/kdtree.hpp"

namespace pyfic::indexed {
namespace {

struct Features {
  Features(Job& job, Shape domain, const Execution& execution)
      : neighbors(job.option("neighbors", 10, 1)),
        effort{job.option("epsilon", 3.0, 0.0)},
        planes(job.domains(), domain, job.option("feature_size", 4, 2, 16)),
        frequencies(planes.shape(), std::numeric_limits<int>::max()),
        domains(distinct_domains(job, domain)) {
    std::vector<Corner>& leaves = domains.corners;
    std::vector<float> points = frequencies.of_domains(planes, leaves, execution.stage(0, 0.3));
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
    return planes.bytes() + tree->bytes() + std::span(domains.corners).size_bytes();
  }

  std::size_t neighbors;
  KdEffort effort;
  DomainPlanes planes;
  Frequencies frequencies;
  /// Flat domains have no feature, and are left out of the corners.
  Distinct domains;
  std::optional<KdTree<float>> tree;
};

class FeatureQuery : public IndexQuery {
 public:
  FeatureQuery(const Features& index, const Job& job)
      : scanner_(index.planes),
        index_(index),
        levels_(job.levels()),
        workspace_(*index.tree),
        nearest_(std::min(index.neighbors, index.tree->size())) {}

  void run(const RangeBatch& batch) override {
    scanner_.load(batch);
    std::vector<float> features = index_.frequencies.of_probes(scanner_);
    const auto width = static_cast<std::size_t>(index_.frequencies.size());
    for (int probe = 0; probe < batch.probes(); ++probe) {
      Screen& screen = batch.screen_of(probe);
      // The tree lacks the flat domains, so the flattest is always tried. It suits a flat range.
      if (probe % batch.per_range() == 0)
        screen.offer(batch.candidate(probe, index_.domains.flattest));
      if (screen.cutoff.norm == 0) continue;
      const std::span<float> feature(&features[probe * width], width);
      normalize(feature);
      // Querying with both signs finds what a tree of both would, in half the memory.
      for (const int sign : {1, -1}) {
        if (levels_.scale_limit(sign) > 0) rescore_nearest(feature.data(), batch, probe);
        for (float& value : feature) value = -value;
      }
      batch.worker->poll(share_of(probe, batch.probes()));
    }
  }

  void report(Job& job) const override {
    job.count("nodes_visited", static_cast<std::int64_t>(workspace_.nodes_visited));
    job.count("coarse_comparisons", static_cast<std::int64_t>(workspace_.points_measured));
  }

 private:
  void rescore_nearest(const float* feature, const RangeBatch& batch, int probe) {
    for (const auto& found : index_.tree->query(feature, nearest_, index_.effort, workspace_))
      batch.screen_of(probe).offer(batch.candidate(probe, index_.domains.corners[found.index]));
  }

  Scanner scanner_;
  const Features& index_;
  const Levels& levels_;
  KdTree<float>::Workspace workspace_;
  std::vector<KdTree<float>::Neighbor> nearest_;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_saupe(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Features, indexed::FeatureQuery>(job, execution);
}

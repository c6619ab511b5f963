// The lossless image pyramid of Dekking, as section 3 of Hartenstein and Saupe gives it.
//
// Averaging over cells of m pixels is a projection, so whatever the scale, the error of whole
// blocks is at least m times the error of their cells' means. Each level rules out what it can,
// from 2 x 2 cells up, and only the survivors reach the next.

#include <deque>

#include "engine/index/distinct.hpp"
#include "engine/index/frequencies.hpp"
#include "engine/index/indexed.hpp"
#include "engine/searches/table.hpp"
#include "pyfic/kdcells.hpp"

namespace pyfic::indexed {
namespace {

struct Pyramid {
  Pyramid(Job& job, Shape domain, const Execution& execution) : planes(job.domains(), domain) {
    for (int side = 2; 2 * side <= std::max(domain.height, domain.width); side *= 2)
      levels.emplace_back(job.domains(), domain, side);
    // A panel skips the finer levels only if all its domains are ruled out, so a kd-tree puts
    // domains that look alike in the same panel.
    const std::vector<Corner> listed = distinct_domains(job, domain).corners;
    const DomainPlanes& coarse = levels.size() > 1 ? levels[1] : planes;
    std::vector<float> points =
        Frequencies(coarse.shape(), kTileSide).of_domains(coarse, listed, execution.stage(0, 0.5));
    for (std::size_t i = 0; i < listed.size(); ++i)
      normalize(std::span(points).subspan(i * kTileArea, kTileArea));
    std::vector<std::uint32_t> order;
    const KdCells<float> cells(points, kTileArea, kPanelLanes, order, execution.stage(0.5, 1),
                               kPanelLanes);
    for (const std::uint32_t index : order) corners.push_back(listed[index]);
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t total = std::span(corners).size_bytes();
    for (const DomainPlanes& level : levels) total += level.bytes();
    return total;
  }

  DomainPlanes planes;
  /// The down-filtered levels, coarsest first.
  std::deque<DomainPlanes> levels;
  std::vector<Corner> corners;
};

class PyramidQuery : public IndexQuery {
 public:
  PyramidQuery(const Pyramid& pyramid, const Job& /*job*/) : corners_(pyramid.corners) {
    for (const DomainPlanes& level : pyramid.levels) scanners_.emplace_back(level);
    scanners_.emplace_back(pyramid.planes);
  }

  void run(const RangeBatch& batch) override {
    for (Scanner& scanner : scanners_) scanner.load(batch);
    std::vector<Comparison> everyone(batch.probes());
    // Striding through the panels meets domains of every kind early, which tightens the cutoffs.
    const std::size_t panels = (corners_.size() + kPanelLanes - 1) / kPanelLanes;
    for (std::size_t start = 0; start < kStride; ++start) {
      for (std::size_t panel = start; panel < panels; panel += kStride) {
        const std::span<const Corner> rest = corners_.subspan(panel * kPanelLanes);
        const std::uint16_t lanes = first_lanes(rest.size());
        if (!everyone.empty() && everyone[0].lanes != lanes) {
          for (std::size_t i = 0; i < everyone.size(); ++i)
            everyone[i] = {static_cast<std::uint16_t>(i), lanes};
        }
        descend(rest.first(std::popcount(lanes)), everyone, batch);
      }
      batch.worker->poll(share_of(start, kStride));
    }
    tops_visited_ += std::ssize(everyone) * std::ssize(corners_);
  }

  void report(Job& job) const override {
    for (const Scanner& scanner : scanners_) scanner.report(job);
    job.count("coarse_comparisons", 0);  // Tiny blocks have no level above them.
    job.count("nodes_visited", tops_visited_);
  }

 private:
  static constexpr std::size_t kStride = 61;

  void descend(std::span<const Corner> panel, std::span<const Comparison> comparisons,
               const RangeBatch& batch) {
    const std::span<Scanner> coarse = std::span(scanners_).first(scanners_.size() - 1);
    for (Scanner& scanner : coarse) comparisons = scanner.sift(panel, comparisons);
    for (const int probe : scanners_.back().offer(panel, comparisons)) {
      for (Scanner& scanner : coarse) scanner.follow(batch.range_of(probe));
    }
  }

  std::span<const Corner> corners_;
  std::vector<Scanner> scanners_;
  std::int64_t tops_visited_ = 0;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_pyramid(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Pyramid, indexed::PyramidQuery>(job, execution);
}

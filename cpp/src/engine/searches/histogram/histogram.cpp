// Amram and Blanc-Talon, "Recursive Histograms Comparison for Accelerating Fractal Image
// Compression". A range can match a domain only if its histogram fits inside the domain's, under
// any isometry. A quadtree over the domains' positions keeps each bin's greatest count in a region,
// so one failed test rules out all of it.

#include <xsimd/xsimd.hpp>

#include "engine/index/indexed.hpp"
#include "engine/searches/histogram/inclusion.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

/// Each count is one too high, so that the zeros that pad a bucket include nothing.
using Histogram = std::array<std::uint8_t, kMostBins>;
using Counts = xsimd::make_sized_batch_t<std::uint8_t, kMostBins>;

Counts counts_of(const Histogram& histogram) { return Counts::load_unaligned(histogram.data()); }

/// The paper leaves the normalization open. Here a block has its mean taken off and is divided by
/// its standard deviation; the bins share the span of +-kSpan evenly, and the outer two are open.
class Binning {
 public:
  Binning(const Job& job, Shape shape)
      : bins_(job.option("bins", kMostBins, 2, kMostBins)),
        overlap_(job.option("overlap", usual_overlap(shape), 0.0, 100.0) * bins_ / (2 * kSpan)),
        area_(shape.area()) {}

  [[nodiscard]] Histogram of_range(BlockView block, const Moments& moments) const {
    return count(block, moments, 0, false);
  }
  /// A value near the edge of its bin counts on both sides of it.
  [[nodiscard]] Histogram of_domain(BlockView block, const Moments& moments) const {
    return count(block, moments, overlap_, true);
  }
  /// The histogram under a negative scale.
  [[nodiscard]] Histogram negated(Histogram histogram) const {
    std::reverse(histogram.begin(), histogram.begin() + bins_);
    return histogram;
  }

 private:
  static constexpr double kSpan = 2;
  static constexpr std::int64_t kPixelsPerUnit = 512;

  /// A small block's histogram is noisy, so it needs more overlap. The curve is a rule of thumb,
  /// which no script fits.
  static double usual_overlap(Shape shape) {
    return 1.4 * std::pow(static_cast<double>(shape.area()), -0.375);
  }

  [[nodiscard]] Histogram count(BlockView block, const Moments& moments, double overlap,
                                bool round_up) const {
    const auto area = static_cast<double>(area_);
    const double deviation = std::sqrt(spread(area_, moments)) / area;
    const double gain = deviation > 0 ? bins_ / (2 * kSpan * deviation) : 0;
    const double origin = bins_ / 2.0 - gain * static_cast<double>(moments.sum) / area;
    const auto bin = [&](double place) {
      return static_cast<int>(std::clamp(place, 0.0, bins_ - 1.0));
    };
    std::array<std::int64_t, kMostBins + 1> changes{};
    for (int y = 0; y < block.height; ++y) {
      for (int x = 0; x < block.width; ++x) {
        const double place = origin + gain * block(y, x);
        ++changes[bin(place - overlap)];
        --changes[bin(place + overlap) + 1];
      }
    }
    // Large blocks count in larger units. Rounding and the cap keep included what was included.
    const std::int64_t unit = (area_ + kPixelsPerUnit - 1) / kPixelsPerUnit;
    Histogram histogram;
    std::int64_t pixels = 0;
    for (int i = 0; i < kMostBins; ++i) {
      pixels += changes[i];
      const std::int64_t units = unit == 1 ? pixels : (pixels + (round_up ? unit - 1 : 0)) / unit;
      histogram[i] = static_cast<std::uint8_t>(std::min<std::int64_t>(units + 1, 255));
    }
    return histogram;
  }

  int bins_;
  /// In bins.
  double overlap_;
  std::int64_t area_;
};

/// The nodes at one depth.
struct TreeLevel {
  explicit TreeLevel(Shape its_shape) : shape(its_shape), nodes(shape.area()) {}

  [[nodiscard]] std::size_t number(int y, int x) const {
    return static_cast<std::size_t>(y) * shape.width + x;
  }
  void include(int y, int x, const Histogram& part) {
    Histogram& whole = nodes[number(y, x)];
    xsimd::max(counts_of(whole), counts_of(part)).store_unaligned(whole.data());
  }
  [[nodiscard]] TreeLevel parents() const {
    TreeLevel above({(shape.height + 1) / 2, (shape.width + 1) / 2});
    for (int y = 0; y < shape.height; ++y) {
      for (int x = 0; x < shape.width; ++x) above.include(y / 2, x / 2, nodes[number(y, x)]);
    }
    return above;
  }

  Shape shape;
  std::vector<Histogram> nodes;
};

struct HistogramTree {
  HistogramTree(Job& job, Shape domain, const Execution& execution)
      : binning(job, domain), planes(job.domains(), domain), grid(job.domains().grid(domain)) {
    const std::vector<Moments> moments = job.domains().moments(domain);
    const auto spread_of = [&](const Moments& sums) { return spread(domain.area(), sums); };
    const Candidate least =
        grid.candidate(std::ranges::min_element(moments, {}, spread_of) - moments.begin());
    flattest = {least.y, least.x};
    TreeLevel& bottom = levels.emplace_back(
        Shape{(grid.rows - 1) / kBucketSide + 1, (grid.columns - 1) / kBucketSide + 1});
    buckets.resize(bottom.nodes.size());
    parallel_for(buckets.size(), execution, [&](std::size_t number, Worker&) {
      const int y = static_cast<int>(number / bottom.shape.width);
      const int x = static_cast<int>(number % bottom.shape.width);
      for (int lane = 0; lane < kBucketArea; ++lane) {
        const int row = y * kBucketSide + lane / kBucketSide;
        const int column = x * kBucketSide + lane % kBucketSide;
        if (row >= grid.rows || column >= grid.columns) continue;
        const Histogram own =
            binning.of_domain(planes.block(corner(y, x, lane)),
                              moments[static_cast<std::size_t>(row) * grid.columns + column]);
        for (int bin = 0; bin < kMostBins; ++bin) buckets[number].counts[bin][lane] = own[bin];
        bottom.include(y, x, own);
      }
    });
    while (levels.back().shape.area() > 1) levels.push_back(levels.back().parents());
  }

  /// Where a domain of the bucket (y, x) starts. Lanes past the grid repeat its edge, and match
  /// nothing.
  [[nodiscard]] Corner corner(int y, int x, int lane) const {
    return {std::min(y * kBucketSide + lane / kBucketSide, grid.rows - 1) * grid.step,
            std::min(x * kBucketSide + lane % kBucketSide, grid.columns - 1) * grid.step};
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t total = std::span(buckets).size_bytes();
    for (const TreeLevel& level : levels) total += std::span(level.nodes).size_bytes();
    return total;
  }

  Binning binning;
  DomainPlanes planes;
  DomainGrid grid;
  Corner flattest{};
  std::vector<Bucket> buckets;
  /// From the buckets up to the root.
  std::vector<TreeLevel> levels;
};

class HistogramTreeQuery : public IndexQuery {
 public:
  HistogramTreeQuery(const HistogramTree& tree, const Job& job)
      : scanner_(tree.planes),
        tree_(tree),
        levels_(job.levels()),
        thins_(job.option("thinning", 1) != 0),
        lists_(tree.levels.size()) {}

  void run(const RangeBatch& batch) override {
    scanner_.load(batch);
    signed_.resize(batch.screens.size());
    range_counts_.resize(batch.screens.size());
    included_.resize(batch.screens.size());
    std::vector<Histogram> histograms(batch.screens.size());
    std::vector<int> ranges;
    for (int range = 0; range < std::ssize(batch.screens); ++range) {
      if (batch.screens[range].cutoff.norm == 0) continue;  // It has no normalized histogram.
      const BlockView block = scanner_.probe(range * batch.per_range());
      histograms[range] = tree_.binning.of_range(block, moments_of(block, frame_of(block)));
      set_histogram(range, histograms[range]);
      ranges.push_back(range);
    }
    if (thins_) thin(ranges, histograms, *batch.worker);
    std::size_t buckets = 0;
    std::vector<std::uint64_t> found(batch.screens.size());
    descend(ranges, [&](int y, int x, std::span<const int> visitors) {
      for (std::size_t i = 0; i < visitors.size(); ++i) found[visitors[i]] |= included_[i];
      offer(y, x, visitors, batch);
      batch.worker->poll(share_of(++buckets, tree_.buckets.size()));
    });
    for (int range = 0; range < std::ssize(batch.screens); ++range) {
      if (found[range] == 0) batch.screens[range].offer(batch.candidate(0, tree_.flattest));
    }
  }

  void report(Job& job) const override {
    scanner_.report(job);
    job.count("nodes_visited", nodes_visited_);
  }

 private:
  /// A histogram says nothing of where the pixels lie, so a handful of domains is too few to choose
  /// from. With thinning, which is not the paper's, one in this many must include a range.
  static constexpr std::size_t kLeastShare = 16;

  /// Takes a range's histogram under the signs that the quantizer has.
  void set_histogram(int range, const Histogram& histogram) {
    const Histogram negated = tree_.binning.negated(histogram);
    signed_[range] = {levels_.scale_limit(1) > 0 ? histogram : negated,
                      levels_.scale_limit(-1) > 0 ? negated : histogram};
    for (const int sign : {0, 1}) {
      for (int bin = 0; bin < kMostBins; ++bin)
        range_counts_[range].counts[sign][bin] = signed_[range][sign][bin] * 0x01010101U;
    }
  }

  void thin(std::vector<int> ranges, std::vector<Histogram>& histograms, Worker& worker) {
    while (!ranges.empty()) {
      std::vector<std::size_t> counts(histograms.size());
      const auto has_enough = [&](int range) {
        return counts[range] * kLeastShare >= tree_.grid.size();
      };
      descend(ranges, [&](int /*y*/, int /*x*/, std::span<const int> visitors) {
        for (std::size_t i = 0; i < visitors.size(); ++i) {
          counts[visitors[i]] += std::popcount(included_[i]);
          // A range that has enough stops counting: next to no node includes this.
          if (has_enough(visitors[i])) {
            for (Histogram& histogram : signed_[visitors[i]]) histogram.fill(255);
          }
        }
        worker.poll();
      });
      for (const int range : ranges) set_histogram(range, histograms[range]);
      std::erase_if(ranges, has_enough);
      // Each of a range's bins gives up a quarter, rounded up, until all domains include it.
      for (const int range : ranges) {
        for (std::uint8_t& bin : histograms[range]) bin -= (bin + 2) / 4;
        set_histogram(range, histograms[range]);
      }
    }
  }

  /// Calls visit(y, x, ranges) for each bucket that may include some of `ranges`, with included_
  /// holding the domains that include each.
  template <class Visit>
  void descend(std::span<const int> ranges, const Visit& visit, std::size_t depth = 0, int y = 0,
               int x = 0) {
    const std::size_t height = tree_.levels.size() - 1 - depth;
    const TreeLevel& level = tree_.levels[height];
    if (ranges.empty() || y >= level.shape.height || x >= level.shape.width) return;
    const Counts region = counts_of(level.nodes[level.number(y, x)]);
    const auto fits = [&](const Histogram& histogram) {
      return static_cast<std::size_t>(
          xsimd::all(xsimd::max(counts_of(histogram), region) == region));
    };
    std::vector<int>& list = lists_[depth];
    list.resize(signed_.size());
    std::size_t kept = 0;
    for (const int range : ranges) {
      list[kept] = range;
      kept += fits(signed_[range][0]) | fits(signed_[range][1]);
    }
    nodes_visited_ += std::ssize(ranges);
    ranges = std::span(list).first(kept);
    if (height > 0) {
      for (int i = 0; i < 4; ++i) descend(ranges, visit, depth + 1, 2 * y + i / 2, 2 * x + i % 2);
      return;
    }
    PYFIC_DISPATCH(find_including)(tree_.buckets[level.number(y, x)], range_counts_.data(),
                                   ranges.data(), static_cast<int>(kept), included_.data());
    nodes_visited_ += std::ssize(ranges) * kBucketArea;
    visit(y, x, ranges);
  }

  void offer(int y, int x, std::span<const int> ranges, const RangeBatch& batch) {
    const int per_range = batch.per_range();
    comparisons_.resize(batch.probes());
    for (int first = 0; first < kBucketArea; first += kPanelLanes) {
      std::array<Corner, kPanelLanes> panel{};
      for (int lane = 0; lane < kPanelLanes; ++lane) panel[lane] = tree_.corner(y, x, first + lane);
      std::size_t count = 0;
      for (int turn = 0; turn < per_range; ++turn) {
        for (std::size_t i = 0; i < ranges.size(); ++i) {
          const auto lanes = static_cast<std::uint16_t>(included_[i] >> first);
          comparisons_[count] = {static_cast<std::uint16_t>(ranges[i] * per_range + turn), lanes};
          count += lanes != 0 ? 1 : 0;
        }
      }
      scanner_.offer(panel, std::span(comparisons_).first(count));
    }
  }

  Scanner scanner_;
  const HistogramTree& tree_;
  const Levels& levels_;
  bool thins_;
  /// Each range's histograms, as the nodes and as the buckets are tested with them.
  std::vector<std::array<Histogram, 2>> signed_;
  std::vector<RangeCounts> range_counts_;
  /// The ranges that have reached each depth.
  std::vector<std::vector<int>> lists_;
  std::vector<std::uint64_t> included_;
  std::vector<Comparison> comparisons_;
  std::int64_t nodes_visited_ = 0;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_histogram(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::HistogramTree, indexed::HistogramTreeQuery>(job, execution);
}

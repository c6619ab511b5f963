// Amram and Blanc-Talon, "Recursive Histograms Comparison for Accelerating Fractal Image
// Compression". A range can match a domain only if its histogram fits inside the domain's, under
// any isometry. A quadtree over the domains' positions keeps each bin's greatest count in a region,
// so one failed test rules out all of it.

#include <cmath>

#include <xsimd/xsimd.hpp>

#include "engine/index/indexed.hpp"
#include "engine/index/options.hpp"
#include "engine/index/scanner.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

constexpr int kMostBins = 16;
/// Each count is one too high, so that the zeros that pad a level include nothing.
using Histogram = std::array<std::uint8_t, kMostBins>;
using Counts = xsimd::make_sized_batch_t<std::uint8_t, kMostBins>;

Counts counts_of(const Histogram& histogram) { return Counts::load_unaligned(histogram.data()); }

/// The paper leaves the normalization open. Here a block has its mean taken off and is divided by
/// its standard deviation; the bins share the span of +-kSpan evenly, and the outer two are open.
class Binning {
 public:
  Binning(const Job& job, Shape shape)
      : bins_(option(job, "bins", kMostBins, 2, kMostBins)),
        overlap_(option(job, "overlap", usual_overlap(shape), 0.0, 100.0) * bins_ / (2 * kSpan)),
        area_(shape.area()) {}

  [[nodiscard]] Histogram of_range(Block block, const Moments& moments) const {
    return count(block, moments, 0, false);
  }
  /// A value near the edge of its bin counts on both sides of it.
  [[nodiscard]] Histogram of_domain(Block block, const Moments& moments) const {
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

  /// The few pixels of a small block make a noisy histogram, which needs more.
  static double usual_overlap(Shape shape) {
    return 1.4 * std::pow(static_cast<double>(shape.area()), -0.375);
  }

  [[nodiscard]] Histogram count(Block block, const Moments& moments, double overlap,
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

struct Place {
  int y;
  int x;
};

/// The nodes at one depth, padded to whole squares of four.
class Tier {
 public:
  explicit Tier(Shape shape)
      : shape_(shape),
        stride_(shape.width + shape.width % 2),
        nodes_(stride_ * (shape.height + shape.height % 2)) {}

  [[nodiscard]] Histogram& at(int y, int x) { return nodes_[y * stride_ + x]; }
  [[nodiscard]] Counts counts(int y, int x) const { return counts_of(nodes_[y * stride_ + x]); }
  [[nodiscard]] bool is_root() const { return shape_.area() == 1; }
  [[nodiscard]] std::size_t bytes() const { return std::span(nodes_).size_bytes(); }

  [[nodiscard]] Tier parents() const {
    Tier above({(shape_.height + 1) / 2, (shape_.width + 1) / 2});
    for (int y = 0; y < shape_.height; y += 2) {
      for (int x = 0; x < shape_.width; x += 2) {
        xsimd::max(xsimd::max(counts(y, x), counts(y, x + 1)),
                   xsimd::max(counts(y + 1, x), counts(y + 1, x + 1)))
            .store_unaligned(above.at(y / 2, x / 2).data());
      }
    }
    return above;
  }

 private:
  Shape shape_;
  std::size_t stride_;
  std::vector<Histogram> nodes_;
};

struct HistogramTree {
  HistogramTree(Job& job, Shape domain, const Execution& execution)
      : binning(job, domain),
        planes(job.domains(), domain),
        grid(job.domains().grid(domain)),
        leaves(grid.size()) {
    const std::vector<Moments> moments = job.domains().moments(domain);
    const auto spread_of = [&](const Moments& sums) { return spread(domain.area(), sums); };
    flattest = grid.candidate(std::ranges::min_element(moments, {}, spread_of) - moments.begin());
    Tier& bottom = tiers.emplace_back(Shape{grid.rows, grid.columns});
    parallel_for(grid.rows, execution, [&](std::size_t row, Worker&) {
      for (int column = 0; column < grid.columns; ++column) {
        const std::size_t i = row * grid.columns + column;
        leaves[i] = {planes.position(grid.candidate(i)), static_cast<int>(moments[i].sum)};
        bottom.at(static_cast<int>(row), column) =
            binning.of_domain(planes.block(leaves[i]), moments[i]);
      }
    });
    while (!tiers.back().is_root()) tiers.push_back(tiers.back().parents());
    std::ranges::reverse(tiers);
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t total = std::span(leaves).size_bytes();
    for (const Tier& tier : tiers) total += tier.bytes();
    return total;
  }

  Binning binning;
  Planes planes;
  Grid grid;
  std::vector<Leaf> leaves;
  Candidate flattest;
  /// From the root down to the domains.
  std::vector<Tier> tiers;
};

class HistogramTreeQuery {
 public:
  HistogramTreeQuery(const HistogramTree& tree, const Job& job)
      : scanner_(tree.planes, job.levels()),
        tree_(tree),
        scales_(job.levels()),
        thins_(job.option("thinning", 1) != 0),
        included_(tree.leaves.size() + 1),
        children_(included_.size()),
        leaves_(tree.leaves.size()) {}

  void run(Matcher& matcher, Isometries isometries) {
    // A flat range has no normalized histogram, and this domain is its best.
    if (matcher.collage().variation() == 0) {
      matcher.consider({isometries.first, tree_.flattest.y, tree_.flattest.x});
      return;
    }
    scanner_.load(matcher, isometries.first);
    Histogram range = tree_.binning.of_range(scanner_.range(), scanner_.moments());
    std::size_t count = 0;
    while ((count = descend(range)) * kLeastShare < tree_.leaves.size() && thins_) {
      // Each of the range's bins gives up a quarter, rounded up, until all domains include it.
      for (std::uint8_t& bin : range) bin -= (bin + 2) / 4;
    }
    if (count == 0) matcher.consider({isometries.first, tree_.flattest.y, tree_.flattest.x});
    for (std::size_t i = 0; i < count; ++i) {
      const auto [y, x] = included_[i];
      leaves_[i] = tree_.leaves[static_cast<std::size_t>(y) * tree_.grid.columns + x];
    }
    for (int isometry = isometries.first; isometry < isometries.last; ++isometry) {
      if (isometry != isometries.first) scanner_.load(matcher, isometry);
      scanner_.offer(std::span(leaves_).first(count), matcher);
    }
  }

  void report(Job& job) const {
    scanner_.report(job);
    job.count("nodes_visited", nodes_visited_);
  }

 private:
  /// A histogram says nothing of where the pixels lie, so a handful of domains is too few to choose
  /// from. With thinning, which is not the paper's, one in this many must include a range.
  static constexpr std::size_t kLeastShare = 16;

  /// Lists the domains that include `range` under a sign that the quantizer has, and counts them.
  std::size_t descend(const Histogram& range) {
    const Histogram negated = tree_.binning.negated(range);
    const Counts one = counts_of(scales_.reach(1) > 0 ? range : negated);
    const Counts other = counts_of(scales_.reach(-1) > 0 ? negated : range);
    included_[0] = {0, 0};
    std::size_t count = 1;
    for (const Tier& tier : tree_.tiers) {
      std::size_t kept = 0;
      Place* children = children_.data();
      for (const Place parent : std::span(included_).first(count)) {
        for (int i = 0; i < 4; ++i) {
          const Place child{2 * parent.y + i / 2, 2 * parent.x + i % 2};
          const Counts region = tier.counts(child.y, child.x);
          const int fits = static_cast<int>(xsimd::all(xsimd::min(one, region) == one)) |
                           static_cast<int>(xsimd::all(xsimd::min(other, region) == other));
          children[kept] = child;
          kept += fits;
        }
      }
      nodes_visited_ += 4 * static_cast<std::int64_t>(count);
      count = kept;
      included_.swap(children_);
    }
    return count;
  }

  Scanner scanner_;
  const HistogramTree& tree_;
  Scales scales_;
  bool thins_;
  std::vector<Place> included_;
  std::vector<Place> children_;
  std::vector<Leaf> leaves_;
  std::int64_t nodes_visited_ = 0;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_histogram(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::HistogramTree, indexed::HistogramTreeQuery>(job, execution);
}

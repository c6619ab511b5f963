// The lossless image pyramid of Dekking, as section 3 of Hartenstein and Saupe gives it.
//
// Averaging over cells of m pixels is a projection, so whatever the scale, the error of whole
// blocks is at least m times the error of their cells' means. Each level rules out what it can,
// from 2 x 2 cells up, and only the survivors reach the next.

#include <bit>
#include <cmath>
#include <deque>

#include "engine/index/distinct.hpp"
#include "engine/index/frequencies.hpp"
#include "engine/index/indexed.hpp"
#include "engine/index/scanner.hpp"
#include "engine/searches/pyramid/top_level.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

struct Level {
  Level(const DomainPool& domains, Shape domain, int side) : planes(domains, domain, side) {}

  Planes planes;
  /// Every level lists the same domains in the same order.
  std::vector<Leaf> leaves;
};

struct Pyramid {
  Pyramid(Job& job, Shape domain, const Execution& execution)
      : top(job.domains(), domain, 2), frequencies(top.shape(), 2) {
    for (int side = 4; 2 * side <= std::max(domain.height, domain.width); side *= 2) {
      levels.emplace_back(job.domains(), domain, side);
    }
    Level& whole = levels.emplace_back(job.domains(), domain, 0);
    whole.leaves = distinct_domains(whole.planes, domain, job).leaves;
    const std::size_t count = whole.leaves.size();
    for (Level& level : levels) level.leaves.resize(count);
    tops.resize((count + kTopsAtOnce - 1) / kTopsAtOnce);
    parallel_for(tops.size(), execution, [&](std::size_t group, Worker&) {
      for (std::size_t i = group * kTopsAtOnce; i < std::min(count, (group + 1) * kTopsAtOnce);
           ++i) {
        const Candidate at = whole.planes.candidate(whole.leaves[i], 0);
        for (Level& level : levels) {
          if (&level != &whole) level.leaves[i] = level.planes.leaf(at);
        }
        const Leaf leaf = top.leaf(at);
        const std::array<float, 3> point = coordinates(top.block(leaf), leaf.sum);
        float squares = 0;
        for (int axis = 0; axis < 3; ++axis) {
          tops[group].coordinates[axis][i % kTopsAtOnce] = point[axis];
          squares += point[axis] * point[axis];
        }
        tops[group].inverse_squares[i % kTopsAtOnce] = squares > 1e-12F ? 1 / squares : 0;
      }
    });
  }

  [[nodiscard]] std::array<float, 3> coordinates(Block block, std::int64_t sum) const {
    std::array<float, 16> all;
    frequencies.transform(block, sum, all.data());
    return {all[1], all[4], all[5]};
  }

  [[nodiscard]] std::size_t bytes() const {
    std::size_t total = top.bytes() + std::span(tops).size_bytes();
    for (const Level& level : levels) {
      total += level.planes.bytes() + std::span(level.leaves).size_bytes();
    }
    return total;
  }

  /// Every domain meets the top level, so its coordinates are stored, ready for vectors.
  Planes top;
  Frequencies frequencies;
  std::vector<Tops> tops;
  /// The levels below, down to the whole blocks.
  std::deque<Level> levels;
};

class PyramidQuery {
 public:
  PyramidQuery(const Pyramid& pyramid, const Job& job)
      : top_(pyramid.top, job.levels()), pyramid_(pyramid), scales_(job.levels()) {
    for (const Level& level : pyramid.levels) scanners_.emplace_back(level.planes, job.levels());
  }

  void run(Matcher& matcher, Isometries isometries) {
    const auto screen = PYFIC_DISPATCH(screen_tops);
    const std::size_t total = pyramid_.levels.back().leaves.size();
    for (int isometry = isometries.first; isometry < isometries.last; ++isometry) {
      top_.load(matcher, isometry);
      for (Scanner& scanner : scanners_) scanner.load(matcher, isometry);
      const std::array<float, 3> range = pyramid_.coordinates(top_.range(), top_.moments().sum);
      for (std::size_t first = 0; first < total; first += kTopsAtOnce) {
        int count = screen(pyramid_.tops[first / kTopsAtOnce], range.data(),
                           static_cast<float>(scales_.lowest), static_cast<float>(scales_.highest),
                           static_cast<float>(limit(pyramid_.top, matcher)), survivors_.data());
        while (count > 0 && first + survivors_[count - 1] >= total) --count;
        for (std::size_t level = 0; count > 0 && level + 1 < scanners_.size(); ++level) {
          count = sift(level, first, count, matcher);
        }
        scanners_.back().offer(gather(pyramid_.levels.back(), first, count), matcher);
      }
      tops_visited_ += static_cast<std::int64_t>(total);
    }
  }

  void report(Job& job) const {
    for (const Scanner& scanner : scanners_) scanner.report(job);
    job.count("coarse_comparisons", tops_visited_);
    job.count("nodes_visited", tops_visited_);
  }

 private:
  /// The error at a level above which a domain cannot win. Means are rounded by up to an eighth of
  /// a grey level, which moves r - s d by (1 + |s|) sqrt(cells) / 8 at most. The rest of 0.13 is
  /// ten times what floats can add at the top.
  [[nodiscard]] double limit(const Planes& planes, const Matcher& matcher) const {
    const double scale = std::max(scales_.reach(1), scales_.reach(-1));
    const double distance =
        std::sqrt(matcher.limit() / static_cast<double>(planes.cell().area())) +
        0.13 * (1 + scale) * std::sqrt(static_cast<double>(planes.shape().area()));
    return distance * distance;
  }

  std::span<const Leaf> gather(const Level& level, std::size_t first, int count) {
    const Leaf* group = &level.leaves[first];
    for (int i = 0; i < count; ++i) leaves_[i] = group[survivors_[i]];
    return std::span(leaves_).first(count);
  }

  /// Keeps the survivors that pass a level, and counts them.
  int sift(std::size_t index, std::size_t first, int count, const Matcher& matcher) {
    const Level& level = pyramid_.levels[index];
    const std::span<const Leaf> leaves = gather(level, first, count);
    const double most = limit(level.planes, matcher);
    int kept = 0;
    for (int start = 0; start < count; start += kMeasuredAtOnce) {
      const auto some = leaves.subspan(start, std::min(count - start, kMeasuredAtOnce));
      for (auto pass = scanners_[index].measure(some, most); pass != 0; pass &= pass - 1) {
        survivors_[kept++] = survivors_[start + std::countr_zero(pass)];
      }
    }
    return kept;
  }

  Scanner top_;
  const Pyramid& pyramid_;
  Scales scales_;
  std::deque<Scanner> scanners_;
  std::array<std::uint8_t, kTopsAtOnce> survivors_{};
  std::array<Leaf, kTopsAtOnce> leaves_{};
  std::int64_t tops_visited_ = 0;
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_pyramid(Job& job, const Execution& execution) {
  indexed::search_indexed<indexed::Pyramid, indexed::PyramidQuery>(job, execution);
}

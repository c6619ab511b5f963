// Ma, Au and Liou, "A Novel Method in Reducing the Complexity of Fractal Encoding". Blocks are
// normalized to zero mean and unit variance and compared by absolute error. The ranges are stored,
// and the domains stream past them in small batches, so memory does not grow with the pool.

#include <cmath>
#include <limits>

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "engine/index/scales.hpp"
#include "engine/searches/mae/differences.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

/// A normalized sample is a byte: 128, plus this much for each standard deviation.
constexpr double kUnit = 32;
constexpr int kZero = 128;
/// The mean magnitude of normal samples, in standard deviations.
constexpr double kMeanMagnitude = 0.8;
constexpr std::size_t kBatchWords = 1 << 14;
constexpr std::uint64_t kAnySum = std::uint64_t{1} << 62;

/// Writes the normalized sample(y, x) of a block in raster order, and returns its deviation.
template <class Sample>
double normalize(Shape shape, const Sample& sample, std::uint64_t* words) {
  Moments moments;
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      moments.sum += sample(y, x);
      moments.squares += sample(y, x) * sample(y, x);
    }
  }
  const auto area = static_cast<double>(shape.area());
  const double deviation = std::sqrt(spread(shape.area(), moments)) / area;
  const double gain = deviation > 0 ? kUnit / deviation : 0;
  const double origin = kZero + 0.5 - gain * static_cast<double>(moments.sum) / area;
  auto* bytes = reinterpret_cast<std::uint8_t*>(words);
  for (int y = 0; y < shape.height; ++y) {
    for (int x = 0; x < shape.width; ++x) {
      *bytes++ = static_cast<std::uint8_t>(
          std::clamp(static_cast<int>(origin + gain * sample(y, x)), 1, 255));
    }
  }
  return deviation;
}

/// A normalized domain, turned to the ranges' shape.
struct Streamed {
  Candidate candidate;
  double deviation = 0;
  /// The greatest scale, in magnitude, that the quantizer has for this block's sign.
  double reach = 0;
};

/// A range, and its best domain so far.
struct Stored {
  double deviation = 0;
  /// The share of the range's variance that the domain is expected to explain.
  double gain = -std::numeric_limits<double>::infinity();
  Candidate candidate;
};

class Stream {
 public:
  Stream(Job& job, const Execution& execution)
      : job_(job),
        execution_(execution),
        shape_(job.shape()),
        scales_(job.levels()),
        tests_scales_(job.option("scale_test", 1) != 0),
        words_(static_cast<std::size_t>(shape_.area() + 7) / 8),
        sum_per_deviation_(kMeanMagnitude * kUnit * static_cast<double>(shape_.area())),
        groups_((job.size() + kGroupSize - 1) / kGroupSize),
        stored_(job.size()),
        ranges_(groups_ * kGroupSize * words_),
        limits_(groups_ * kGroupSize) {
    for (const int sign : {1, -1}) {
      if (scales_.reach(sign) > 0) signs_.push_back(sign);
    }
    batch_.resize(std::max<std::size_t>(kBatchWords / words_ / 2, 1) * signs_.size());
    blocks_.resize(batch_.size() * words_);
  }

  void run() {
    store_ranges();
    const DomainPool& domains = job_.domains();
    std::size_t total = 0;
    for (int isometry = 0; isometry < domains.isometries(); ++isometry) {
      total += domains.grid(shape_.turned(isometry)).size();
    }
    std::size_t done = 0;
    for (int isometry = 0; isometry < domains.isometries(); ++isometry) {
      const Grid grid = domains.grid(shape_.turned(isometry));
      for (std::size_t i = 0; i < grid.size(); ++i) {
        push(grid.candidate(i, isometry));
        if (++done < total && filled_ < batch_.size()) continue;
        const auto share = [&](std::size_t count) {
          return static_cast<double>(count) / static_cast<double>(total);
        };
        const Execution stage =
            execution_.stage(share(done - filled_ / signs_.size()), share(done));
        parallel_for(groups_, stage, [&](std::size_t group, Worker&) { compare(group); });
        filled_ = 0;
      }
    }
    // Their modified step 3: least squares, once for each range.
    for (std::size_t i = 0; i < stored_.size(); ++i) {
      Matcher matcher = job_.matcher(i);
      matcher.consider(stored_[i].deviation > 0 ? stored_[i].candidate : flattest_.candidate);
      if (!matcher.is_full()) matcher.consider_all();  // Its window lacks the flattest domain.
      job_.finish(i, matcher);
    }
    job_.count("coarse_comparisons",
               static_cast<std::int64_t>(total * signs_.size() * stored_.size()));
    job_.count("nodes_visited", 0);
    job_.count("index_bytes",
               static_cast<std::int64_t>(
                   std::span(stored_).size_bytes() + std::span(batch_).size_bytes() +
                   (ranges_.size() + limits_.size() + blocks_.size()) * sizeof(std::uint64_t)));
  }

 private:
  void store_ranges() {
    const GrayView image = job_.domains().image();
    std::vector<std::uint64_t> block(words_);
    for (std::size_t i = 0; i < stored_.size(); ++i) {
      const Rect& box = job_.range(i).box;
      const auto pixel = [&](int y, int x) { return image(box.y + y, box.x + x); };
      stored_[i].deviation = normalize(shape_, pixel, block.data());
      // A flat range has no normalized form. It sits the stream out, and takes the flattest domain.
      limits_[i] = stored_[i].deviation > 0 ? kAnySum : 0;
      for (std::size_t word = 0; word < words_; ++word) {
        ranges_[(i / kGroupSize * words_ + word) * kGroupSize + i % kGroupSize] = block[word];
      }
    }
  }

  /// Adds a domain to the batch, under each sign.
  void push(const Candidate& candidate) {
    const DomainPool& domains = job_.domains();
    const Shape domain = shape_.turned(candidate.isometry);
    const Turned<const std::int16_t> turned(
        {domains.block(candidate.y, candidate.x), domain.height, domain.width, domains.stride()},
        candidate.isometry);
    for (const int sign : signs_) {
      const auto sample = [&](int y, int x) { return sign * turned(y, x); };
      const double deviation = normalize(shape_, sample, &blocks_[filled_ * words_]) / 4;
      batch_[filled_] = {candidate, deviation, scales_.reach(sign)};
      if (deviation < flattest_.deviation) flattest_ = batch_[filled_];
      ++filled_;
    }
  }

  void compare(std::size_t group) {
    const auto kernel = PYFIC_DISPATCH(find_closer);
    const std::size_t first = group * kGroupSize;
    std::array<std::uint64_t, kGroupSize> sums;
    for (std::size_t next = 0; next < filled_; ++next) {
      next += kernel(&ranges_[first * words_], &blocks_[next * words_],
                     static_cast<int>(filled_ - next), static_cast<int>(words_), &limits_[first],
                     sums.data());
      for (std::size_t lane = 0; next < filled_ && lane < kGroupSize; ++lane) {
        if (sums[lane] < limits_[first + lane]) weigh(batch_[next], sums[lane], first + lane);
      }
    }
  }

  /// The paper lets a map have any scale, but a quantizer does not. So with the scale test a closer
  /// domain is kept only if it still promises more once the scale is held to the quantizer's span.
  /// Where that holds no scale back, this is the paper's rule: the least absolute error wins.
  void weigh(const Streamed& domain, std::uint64_t sum, std::size_t index) {
    if (const DomainPool& domains = job_.domains(); domains.is_limited()) {
      const Candidate at = domains.in_source(domain.candidate);
      if (!domains.window(job_.range(index).box, at.isometry).holds(at.y, at.x)) return;
    }
    Stored& range = stored_[index];
    if (!tests_scales_) {
      range.candidate = domain.candidate;
      limits_[index] = sum;
      return;
    }
    const double distance = static_cast<double>(sum) / sum_per_deviation_;
    const double correlation = 1 - distance * distance / 2;
    const double contrast = domain.deviation / range.deviation;
    const double steps =
        contrast > 0 ? std::floor(correlation / (contrast * scales_.step) + 0.5) : 0;
    const double scale = contrast * std::clamp(steps * scales_.step, scales_.least, domain.reach);
    const double gain = scale * (2 * correlation - scale);
    if (gain <= range.gain) return;
    range.gain = gain;
    range.candidate = domain.candidate;
    // No gain exceeds the squared correlation, so a domain must be closer than this to do better.
    if (gain < 0) return;
    limits_[index] = static_cast<std::uint64_t>(
        std::ceil(sum_per_deviation_ * std::sqrt(2 * std::max(1 - std::sqrt(gain), 0.0))));
  }

  Job& job_;
  const Execution& execution_;
  Shape shape_;
  Scales scales_;
  bool tests_scales_;
  std::vector<int> signs_;
  std::size_t words_;
  double sum_per_deviation_;
  std::size_t groups_;
  std::vector<Stored> stored_;
  std::vector<std::uint64_t> ranges_;
  std::vector<std::uint64_t> limits_;
  std::vector<Streamed> batch_;
  std::vector<std::uint64_t> blocks_;
  std::size_t filled_ = 0;
  Streamed flattest_{{}, std::numeric_limits<double>::infinity()};
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_mae(Job& job, const Execution& execution) {
  indexed::Stream(job, execution).run();
}

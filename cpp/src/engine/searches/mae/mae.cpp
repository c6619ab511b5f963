// Ma, Au and Liou, "A Novel Method in Reducing the Complexity of Fractal Encoding". Blocks are
// normalized to zero mean and unit variance and compared by absolute error. The ranges are stored,
// and the domains stream past them in small batches, so memory does not grow with the pool.

#include "base/isometry.hpp"
#include "base/memory.hpp"
#include "engine/groups.hpp"
#include "engine/searches/mae/differences.hpp"
#include "engine/searches/table.hpp"

namespace pyfic::indexed {
namespace {

/// A normalized sample is a byte: 128, plus this much for each standard deviation.
constexpr double kUnit = 32;
constexpr int kZero = 128;
/// The mean magnitude of normal samples, in standard deviations.
constexpr double kMeanMagnitude = 0.8;
constexpr std::size_t kBatchWords = 1 << 15;
/// The limits are renewed after this many blocks of a batch.
constexpr int kRunBlocks = 256;
constexpr std::uint64_t kAnySum = std::uint64_t{1} << 62;

/// Writes a block's normalized samples, and returns its deviation.
double standardize(std::span<const std::int16_t> samples, std::uint64_t* words) {
  const Moments moments = moments_of(samples);
  const auto area = static_cast<double>(samples.size());
  const double deviation = std::sqrt(spread(std::ssize(samples), moments)) / area;
  const auto gain = static_cast<float>(deviation > 0 ? kUnit / deviation : 0);
  const auto mean = static_cast<float>(static_cast<double>(moments.sum) / area);
  std::ranges::transform(samples, reinterpret_cast<std::uint8_t*>(words), [=](float sample) {
    const auto level = static_cast<int>(gain * (sample - mean) + (kZero + 0.5F));
    return static_cast<std::uint8_t>(std::clamp(level, 1, 255));
  });
  return deviation;
}

/// A normalized domain, turned to the ranges' shape.
struct StreamedDomain {
  Candidate candidate;
  double deviation = 0;
  /// The greatest scale, in magnitude, that the quantizer has for this block's sign.
  double reach = 0;
  /// Its place in the batch before that was sorted.
  std::size_t arrival = 0;
  int sign = 1;

  /// The greatest deviation that a map can give it.
  [[nodiscard]] double strength() const { return deviation * reach; }
};

/// A range, and its best domain so far.
struct StoredRange {
  std::size_t index = 0;
  double deviation = 0;
  /// The share of the range's variance that the domain is expected to explain.
  double gain = -std::numeric_limits<double>::infinity();
  std::uint64_t sum = kAnySum;
  Candidate candidate{};
  /// The scale that gives the domain the range's deviation.
  double matching_scale = 0;

  void take(const StreamedDomain& domain) {
    candidate = domain.candidate;
    matching_scale = domain.deviation > 0 ? domain.sign * deviation / domain.deviation : 0;
  }
};

class MaeSearch {
 public:
  MaeSearch(Job& job, const Execution& execution)
      : job_(job),
        execution_(execution),
        shape_(job.shape()),
        levels_(job.levels()),
        tests_scales_(job.option("scale_test", 1) != 0),
        words_(static_cast<std::size_t>(shape_.area() + 7) / 8),
        sum_per_deviation_(kMeanMagnitude * kUnit * static_cast<double>(shape_.area())),
        groups_((job.size() + kGroupSize - 1) / kGroupSize),
        stored_(job.size()),
        ranges_(groups_ * kGroupSize * words_),
        samples_(shape_.area()) {
    for (const int sign : {1, -1}) {
      if (levels_.scale_limit(sign) > 0) signs_.push_back(sign);
    }
    batch_.resize(std::max<std::size_t>(kBatchWords / words_ / 2, 1) * signs_.size());
    arrivals_.resize(batch_.size() * words_);
    blocks_.resize((batch_.size() + kMostTogether) * words_);
  }

  void run() {
    store_ranges();
    const DomainPool& domains = job_.domains();
    std::size_t total = 0;
    for (const Isometries side : sides_of(job_))
      total += side.count() * domains.grid(shape_.turned(side.first)).size();
    std::size_t done = 0;
    for (int isometry = 0; isometry < domains.isometries(); ++isometry) {
      const DomainGrid grid = domains.grid(shape_.turned(isometry));
      for (std::size_t i = 0; i < grid.size(); ++i) {
        push(grid.candidate(i, isometry));
        if (++done < total && filled_ < batch_.size()) continue;
        const Execution stage = execution_.stage(share_of(done - filled_ / signs_.size(), total),
                                                 share_of(done, total));
        sort_batch();
        parallel_for(groups_, stage, [&](std::size_t group, Worker&) { compare(group); });
        filled_ = 0;
      }
    }
    // Their step 3 matches the deviations. As they modify it, it is least squares.
    const bool fits_scales = job_.option("least_squares", 1) != 0;
    for (const StoredRange& range : stored_) {
      Matcher matcher = job_.matcher(range.index);
      const Candidate& best = range.deviation > 0 ? range.candidate : flattest_.candidate;
      matcher.consider(best, matcher.score(best, fits_scales ? nullptr : &range.matching_scale));
      if (!matcher.is_full()) matcher.consider_all();  // Its window lacks the flattest domain.
      job_.finish(range.index, matcher);
    }
    job_.count("coarse_comparisons",
               static_cast<std::int64_t>(total * signs_.size() * stored_.size()));
    job_.count("nodes_visited", 0);
    job_.count("index_bytes",
               static_cast<std::int64_t>(
                   std::span(stored_).size_bytes() + std::span(batch_).size_bytes() +
                   (ranges_.size() + arrivals_.size() + blocks_.size()) * sizeof(std::uint64_t)));
  }

 private:
  /// In order of deviation, so that the ranges of a group have a use for the same domains.
  void store_ranges() {
    const GrayView image = job_.domains().image();
    for (std::size_t i = 0; i < stored_.size(); ++i)
      stored_[i] = {i, spread(shape_.area(), moments_of(image, job_.range(i).box))};
    std::ranges::stable_sort(stored_, {}, &StoredRange::deviation);
    std::vector<std::uint64_t> block(words_);
    for (std::size_t i = 0; i < stored_.size(); ++i) {
      take_samples(Turned(crop(image, job_.range(stored_[i].index).box), 0));
      stored_[i].deviation = standardize(samples_, block.data());
      for (std::size_t word = 0; word < words_; ++word) {
        ranges_[(i / kGroupSize * words_ + word) * kGroupSize + i % kGroupSize] = block[word];
      }
    }
  }

  template <class Sample>
  void take_samples(const Turned<Sample>& block) {
    std::int16_t* sample = samples_.data();
    for (int y = 0; y < shape_.height; ++y) {
      for (int x = 0; x < shape_.width; ++x) *sample++ = block(y, x);
    }
  }

  /// Adds a domain to the batch, under each sign.
  void push(const Candidate& candidate) {
    const DomainPool& domains = job_.domains();
    const Shape domain = shape_.turned(candidate.isometry);
    take_samples(Turned<const std::int16_t>(
        {domains.block(candidate.y, candidate.x), domain.height, domain.width, domains.stride()},
        candidate.isometry));
    std::uint64_t* plain = &arrivals_[filled_ * words_];
    const double deviation = standardize(samples_, plain) / 4;
    for (const int sign : signs_) {
      if (sign < 0) {
        const std::span bytes(reinterpret_cast<const std::uint8_t*>(plain), samples_.size());
        std::ranges::transform(
            bytes, reinterpret_cast<std::uint8_t*>(&arrivals_[filled_ * words_]),
            [](int byte) { return static_cast<std::uint8_t>(2 * kZero - byte); });
      }
      batch_[filled_] = {candidate, deviation, levels_.scale_limit(sign), filled_, sign};
      if (deviation < flattest_.deviation) flattest_ = batch_[filled_];
      ++filled_;
    }
  }

  /// The strongest first, so that a group can stop where the rest are too weak for it.
  void sort_batch() {
    if (tests_scales_)
      std::ranges::stable_sort(std::span(batch_).first(filled_), std::greater{},
                               &StreamedDomain::strength);
    for (std::size_t i = 0; i < filled_; ++i)
      std::copy_n(&arrivals_[batch_[i].arrival * words_], words_, &blocks_[i * words_]);
  }

  /// A domain of at most this strength must have a smaller sum, to do better for the range. With c
  /// the correlation, the gain t (2 c - t) rises with the scale t up to c.
  [[nodiscard]] std::uint64_t limit(const StoredRange& range, double strength) const {
    if (range.deviation == 0)
      return 0;  // It has no normalized form, and takes the flattest domain.
    if (!tests_scales_) return range.sum;
    if (range.gain <= 0) return kAnySum;
    const double scale = std::min(strength / range.deviation, std::sqrt(range.gain));
    if (scale * (2 - scale) <= range.gain) return 0;
    const double correlation = (range.gain / scale + scale) / 2;
    return 1 + static_cast<std::uint64_t>(sum_per_deviation_ *
                                          std::sqrt(2 * std::max(1 - correlation, 0.0)));
  }

  void compare(std::size_t group) {
    const std::size_t first = group * kGroupSize;
    const std::span<StoredRange> ranges(&stored_[first],
                                        std::min<std::size_t>(stored_.size() - first, kGroupSize));
    std::array<std::uint64_t, kGroupSize> limits{};
    std::array<std::uint64_t, std::size_t{kMostTogether} * kGroupSize> sums;
    for (int start = 0, filled = static_cast<int>(filled_); start < filled; start += kRunBlocks) {
      for (std::size_t lane = 0; lane < ranges.size(); ++lane)
        limits[lane] = limit(ranges[lane], batch_[start].strength());
      if (std::ranges::max(limits) == 0) return;
      const int end = std::min(start + kRunBlocks, filled);
      for (BlockRun closer{start, start}; closer.last < end;) {
        closer =
            PYFIC_DISPATCH(find_closer)(&ranges_[first * words_], blocks_.data(), closer.last, end,
                                        static_cast<int>(words_), limits.data(), sums.data());
        for (int block = closer.first; block < std::min(closer.last, end); ++block) {
          for (std::size_t lane = 0; lane < ranges.size(); ++lane) {
            const std::uint64_t sum = sums[(block - closer.first) * kGroupSize + lane];
            if (sum >= limits[lane]) continue;
            weigh(batch_[block], sum, ranges[lane]);
            limits[lane] = limit(ranges[lane], batch_[block].strength());
          }
        }
      }
    }
  }

  /// The paper lets a map have any scale, but a quantizer does not. So with the scale test a closer
  /// domain is kept only if it still promises more once the scale is held to the quantizer's span.
  /// Where that holds no scale back, this is the paper's rule: the least absolute error wins.
  void weigh(const StreamedDomain& domain, std::uint64_t sum, StoredRange& range) const {
    if (const DomainPool& domains = job_.domains(); domains.is_limited()) {
      const Candidate at = domains.in_source(domain.candidate);
      if (!domains.window(job_.range(range.index).box, at.isometry).holds(at.y, at.x)) return;
    }
    if (!tests_scales_) {
      range.take(domain);
      range.sum = sum;
      return;
    }
    const double distance = static_cast<double>(sum) / sum_per_deviation_;
    const double correlation = 1 - distance * distance / 2;
    const double contrast = domain.deviation / range.deviation;
    const double steps =
        contrast > 0 ? std::floor(correlation / (contrast * levels_.scale_step()) + 0.5) : 0;
    const double least = levels_.removes_mean() ? levels_.scale_step() : 0;
    const double scale = contrast * std::clamp(steps * levels_.scale_step(), least, domain.reach);
    const double gain = scale * (2 * correlation - scale);
    if (gain <= range.gain) return;
    range.gain = gain;
    range.take(domain);
  }

  Job& job_;
  const Execution& execution_;
  Shape shape_;
  const Levels& levels_;
  bool tests_scales_;
  std::vector<int> signs_;
  std::size_t words_;
  double sum_per_deviation_;
  std::size_t groups_;
  std::vector<StoredRange> stored_;
  AlignedVector<std::uint64_t> ranges_;
  std::vector<std::int16_t> samples_;
  std::vector<StreamedDomain> batch_;
  /// The batch's samples, as they came and as sorted.
  std::vector<std::uint64_t> arrivals_;
  std::vector<std::uint64_t> blocks_;
  std::size_t filled_ = 0;
  StreamedDomain flattest_{{}, std::numeric_limits<double>::infinity()};
};

}  // namespace
}  // namespace pyfic::indexed

void pyfic::search_mae(Job& job, const Execution& execution) {
  indexed::MaeSearch(job, execution).run();
}

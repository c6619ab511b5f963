// Every product <r, d>, on vector instructions: one lane for each of a run of neighbouring domains.

#include "base/memory.hpp"
#include "engine/groups.hpp"
#include "engine/screen/screen.hpp"
#include "engine/searches/direct/products.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// A band of the pool is about this many places, which the second-level cache holds.
constexpr int kBandPlaces = 1 << 16;
/// The products of this many places and kBlocksAtOnce ranges stay in the first-level cache.
constexpr std::size_t kRunPlaces = 512;
constexpr std::size_t kRangesPerTask = std::size_t{2} * kBlocksAtOnce;
/// Taking this from every sample halves the bound on the products' rounding.
constexpr float kMidGrey = 127.5F;

/// Rows of the grid, with their samples sorted so that pixel (i, j) of the domain at place p is
/// samples[offset(i, j) + p], whatever the step. Place p is row p / pitch, column p % pitch.
class PoolBand {
 public:
  PoolBand(const DomainPool& domains, Shape largest, int columns, int first, int count,
           bool has_masks)
      : first_row(first),
        rows(count),
        step_(domains.step()),
        period_(step_ % 2 == 0 ? step_ / 2 : step_),
        classes_{std::min(period_, largest.height), std::min(period_, largest.width)} {
    pitch = columns + shift(largest.width - 1);
    const int height = rows + shift(largest.height - 1);
    class_size_ = std::ptrdiff_t{height} * pitch;
    samples.resize(classes_.area() * class_size_ + pitch + kEstimateBlock);
    for (int i = 0; i < classes_.height; ++i) {
      for (int j = 0; j < classes_.width; ++j) {
        fill(domains, first_row * step_ + 2 * i, 2 * j,
             {&samples[offset(i, j)], height, pitch, pitch});
      }
    }
    if (!has_masks) return;
    exact_samples.assign(samples.begin(), samples.end());
    exact_squares = exact_samples;
    for (double& sample : exact_squares) sample *= sample;
  }

  [[nodiscard]] std::ptrdiff_t offset(int i, int j) const {
    return (i % period_ * classes_.width + j % period_) * class_size_ +
           std::ptrdiff_t{shift(i)} * pitch + shift(j);
  }

  int first_row;
  int rows;
  int pitch = 0;
  std::vector<float> samples;
  /// Only if some range is masked.
  std::vector<double> exact_samples;
  std::vector<double> exact_squares;

 private:
  /// Pixels `period_` apart in a domain are a whole number of the grid's steps apart.
  [[nodiscard]] int shift(int pixel) const { return pixel / period_ * (2 * period_ / step_); }

  void fill(const DomainPool& domains, int top, int left, View<float> target) const {
    const Shape plane = domains.plane();
    for (int row = 0, y = top; row < target.height && y / 2 < plane.height; ++row, y += step_) {
      for (int column = 0, x = left; column < pitch && x / 2 < plane.width; ++column, x += step_) {
        target(row, column) = 0.25F * *domains.block(y, x) - kMidGrey;
      }
    }
  }

  int step_;
  int period_;
  Shape classes_;
  std::ptrdiff_t class_size_ = 0;
};

/// One worker's search of a band. Also the places of the isometry that it is working on.
class BandSearch : public Places {
 public:
  BandSearch(const DomainPool& domains, const PoolBand& band) : domains_(&domains), band_(&band) {}

  /// The ranges are whole and of one shape, or there is only one.
  void scan(std::vector<Screen>& screens, Worker& worker) {
    const Matcher& first = screens[0].matcher();
    for (isometry_ = 0; isometry_ < domains_->isometries(); ++isometry_) {
      const Shape shape = first.shape().turned(isometry_);
      const DomainGrid grid = domains_->grid(shape);
      const Rect window{band_->first_row, 0, std::min(band_->rows, grid.rows - band_->first_row),
                        grid.columns};
      if (window.height <= 0) continue;
      gather_taps(screens);
      if (first.is_masked()) {
        measure_masked(window, worker);
      } else if (shape != measured_) {
        clear_norms(window);
        means_.resize(norms_.size());
        domains_->measure(shape, window, {means_.data(), window.height, window.width, band_->pitch},
                          {norms_.data(), window.height, window.width, band_->pitch});
      }
      measured_ = first.is_masked() ? Shape{} : shape;
      screen_products(screens, worker);
    }
  }

  [[nodiscard]] Candidate candidate(std::size_t place) const override {
    const int step = domains_->step();
    return {isometry_, (band_->first_row + static_cast<int>(place / band_->pitch)) * step,
            static_cast<int>(place % band_->pitch) * step};
  }

 private:
  void gather_taps(const std::vector<Screen>& screens) {
    offsets_.clear();
    weights_.clear();
    for (const Screen& screen : screens) {
      const Matcher& matcher = screen.matcher();
      const View<const std::int16_t> pixels = matcher.pixels(isometry_);
      for (int y = 0; y < pixels.height; ++y) {
        for (int x = 0; x < pixels.width; ++x) {
          if (matcher.is_masked() && matcher.mask(isometry_)(y, x) == 0) continue;
          if (&screen == screens.data()) offsets_.push_back(band_->offset(y, x));
          weights_.push_back(static_cast<float>(pixels(y, x) - matcher.collage().mean()));
        }
      }
    }
  }

  void clear_norms(Rect window) {
    const std::size_t places = static_cast<std::size_t>(window.height) * band_->pitch;
    norms_.assign((places + kEstimateBlock - 1) / kEstimateBlock * kEstimateBlock, kNoDomain);
  }

  /// Correlates the samples and their squares with the range's shape; doubles hold both exactly.
  void measure_masked(Rect window, Worker& worker) {
    clear_norms(window);
    const std::vector<double> ones(offsets_.size(), 1.0);
    const double inverse_pixels = 1 / static_cast<double>(ones.size());
    std::vector<double> sums(kRunPlaces);
    std::vector<double> squares(kRunPlaces);
    for (std::size_t first = 0; first < norms_.size(); first += kRunPlaces) {
      const std::size_t count = std::min(kRunPlaces, norms_.size() - first);
      const auto correlate = [&](const std::vector<double>& plane, std::vector<double>& result) {
        PYFIC_DISPATCH(multiply_directly<double>)(
            {&plane[first], offsets_.data(), ones.data(), ones.size(), 1, count, result.data()});
      };
      correlate(band_->exact_samples, sums);
      correlate(band_->exact_squares, squares);
      for (std::size_t i = 0; i < count; ++i) {
        norms_[first + i] =
            norm_from_sums(sums[i], squares[i], inverse_pixels, 0x1p-50 * squares[i]);
      }
      worker.poll();
    }
    for (std::size_t first = 0, row = 0; first < norms_.size(); first += band_->pitch, ++row) {
      const std::size_t end = std::min(first + band_->pitch, norms_.size());
      const int valid = std::cmp_less(row, window.height) ? window.width : 0;
      for (std::size_t place = first + valid; place < end; ++place) norms_[place] = kNoDomain;
    }
  }

  void screen_products(std::vector<Screen>& screens, Worker& worker) {
    // A float sum of n products is off by at most 2 (n + 2) 2^-24 times the sum of their sizes,
    // which is at most |r| sqrt(n) kMidGrey.
    const auto taps = static_cast<double>(offsets_.size());
    const double margin = 0x1p-23 * (taps + 2) * std::sqrt(taps) * kMidGrey;
    for (std::size_t first = 0; first < norms_.size(); first += kRunPlaces) {
      const std::size_t count = std::min(kRunPlaces, norms_.size() - first);
      for (std::size_t block = 0; block < screens.size(); block += kBlocksAtOnce) {
        const int blocks = std::min(kBlocksAtOnce, static_cast<int>(screens.size() - block));
        PYFIC_DISPATCH(multiply_directly<float>)(
            {&band_->samples[first], offsets_.data(), &weights_[block * offsets_.size()],
             offsets_.size(), blocks, count, products_.data()});
        for (int i = 0; i < blocks; ++i) {
          Screen& screen = screens[block + i];
          const float* means = screen.matcher().is_masked() ? nullptr : &means_[first];
          PYFIC_DISPATCH(screen_estimates)({&products_[i * count], &norms_[first], first, count,
                                            static_cast<float>(margin * screen.cutoff.norm), means},
                                           *this, screen);
        }
      }
      if (offsets_.size() > kRunPlaces) worker.poll();
    }
  }

  const DomainPool* domains_;
  const PoolBand* band_;
  int isometry_ = 0;
  /// The whole shape that `norms_` and `means_` belong to.
  Shape measured_;
  AlignedVector<float> norms_;
  AlignedVector<float> means_;
  std::vector<std::ptrdiff_t> offsets_;
  std::vector<float> weights_;
  AlignedVector<float> products_ = AlignedVector<float>(kBlocksAtOnce * kRunPlaces);
};

}  // namespace

void search_direct(Job& job, const Execution& execution) {
  const DomainPool& domains = job.domains();
  const auto groups = group_by_kind(job);
  std::vector<std::span<const std::size_t>> tasks;
  for (const auto& [kind, indices] : groups) {
    const std::size_t size = kind == Shape{} ? 1 : kRangesPerTask;
    for (std::size_t first = 0; first < indices.size(); first += size) {
      tasks.emplace_back(&indices[first], std::min(size, indices.size() - first));
    }
  }
  const auto [smallest, largest] = bounds_of(job, {0, domains.isometries()});
  const DomainGrid grid = domains.grid(smallest);
  const int band_rows = std::max(1, kBandPlaces / grid.columns);
  const int bands = (grid.rows + band_rows - 1) / band_rows;
  for (int number = 0; number < bands; ++number) {
    const int first_row = number * band_rows;
    const PoolBand band(domains, largest, grid.columns, first_row,
                        std::min(band_rows, grid.rows - first_row), groups.contains({}));
    const auto scan = [&](std::size_t task, BandSearch& search, Worker& worker) {
      std::vector<Screen> screens;
      for (const std::size_t index : tasks[task]) screens.emplace_back(job, index, worker);
      search.scan(screens, worker);
      for (Screen& screen : screens) screen.finish();
    };
    parallel_with<BandSearch>(tasks.size(), 1, nth_stage(execution, number, bands), scan, domains,
                              band);
  }
}

}  // namespace pyfic

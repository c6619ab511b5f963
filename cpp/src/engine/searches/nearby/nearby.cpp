// Every product in a small window, in integers, with a lane for each domain of a row.

#include "base/memory.hpp"
#include "engine/screen/screen.hpp"
#include "engine/searches/nearby/window_products.hpp"
#include "engine/searches/table.hpp"

namespace pyfic {
namespace {

/// Products of this many pixels fit 31 bits.
constexpr std::int64_t kMostNearbyPixels = 1 << 12;
/// With more multiplications a range, transforms are faster.
constexpr std::int64_t kMostNearbyWork = 1 << 21;
constexpr std::size_t kNearbyRangesPerTask = 64;

/// The pool's one plane, and for the domains of a shape and of its transpose their means and norms.
struct WindowPlanes {
  WindowPlanes(const DomainPool& domains, Shape shape) : stride(domains.stride()) {
    const std::int16_t* samples = domains.block(0, 0);
    const std::size_t size = domains.plane().area();
    pairs.resize(size + kWindowSlack + 1);
    for (std::size_t i = 0; i < size; ++i) pairs[i] = samples[i] | samples[i + 1] << 16;
    for (int turn = 0; turn < (shape == shape.turned(domains.isometries() - 1) ? 1 : 2); ++turn) {
      const DomainGrid grid = domains.grid(shape.turned(4 * turn));
      means[turn].resize(pairs.size());
      norms[turn].resize(pairs.size());
      domains.measure(shape.turned(4 * turn), {0, 0, grid.rows, grid.columns},
                      {means[turn].data(), grid.rows, grid.columns, stride},
                      {norms[turn].data(), grid.rows, grid.columns, stride});
    }
  }

  std::ptrdiff_t stride;
  std::vector<std::uint32_t> pairs;
  std::array<std::vector<float>, 2> means;
  std::array<std::vector<float>, 2> norms;
};

/// One worker's scans. Also the places of the window that it is working on.
class WindowScan : public Places {
 public:
  WindowScan(const DomainPool& domains, const WindowPlanes& planes)
      : domains_(&domains), planes_(&planes) {}

  void scan(Screen& screen, const Rect& box) {
    for (int isometry = 0; isometry < domains_->isometries() && !screen.is_settled(); ++isometry) {
      const Window window = domains_->window(box, isometry);
      if (window.empty()) continue;
      first_ = domains_->in_pool({isometry, window.down.first, window.across.first});
      const Candidate last = domains_->in_pool({isometry, window.down.last, window.across.last});
      columns_ = (last.x - first_.x) / 2 + 1;
      screen_window(screen, (last.y - first_.y) / 2 + 1);
    }
  }

  [[nodiscard]] Candidate candidate(std::size_t place) const override {
    const auto index = static_cast<int>(place);
    return {first_.isometry, first_.y + 2 * (index / columns_), first_.x + 2 * (index % columns_)};
  }

 private:
  static constexpr std::size_t kMostPlaces = kMostWindowSide * kMostWindowSide + 2 * kEstimateBlock;

  /// Returns the sum of what is left.
  int centre(View<const std::int16_t> pixels, int level) {
    const std::ptrdiff_t pitch = (pixels.width + 1) / 2 * 2;
    range_.assign(pixels.height * pitch, 0);
    int sum = 0;
    for (int y = 0; y < pixels.height; ++y) {
      std::int16_t* row = &range_[y * pitch];
      for (int x = 0; x < pixels.width; ++x)
        sum += row[x] = static_cast<std::int16_t>(pixels(y, x) - level);
    }
    return sum;
  }

  void screen_window(Screen& screen, int rows) {
    const View<const std::int16_t> pixels = screen.matcher().pixels(first_.isometry);
    const auto sum = static_cast<float>(centre(pixels, static_cast<int>(screen.cutoff.mean)));
    const int turn = planes_->means[1].empty() ? 0 : first_.isometry / 4;
    const std::ptrdiff_t corner = first_.y / 2 * planes_->stride + first_.x / 2;
    static const auto multiply = PYFIC_DISPATCH(multiply_window);
    multiply({&planes_->pairs[corner], &planes_->means[turn][corner], &planes_->norms[turn][corner],
              planes_->stride, rows, columns_, range_.data(), pixels.height, pixels.width, sum,
              products_.data(), means_.data(), norms_.data()});
    const std::size_t places = static_cast<std::size_t>(rows) * columns_;
    const std::size_t count = (places + kEstimateBlock - 1) / kEstimateBlock * kEstimateBlock;
    std::fill(&norms_[places], &norms_[count], kNoDomain);
    // The integer is exact. Its two terms as floats are at most |r| |d| + 255 |sum|, and |d| is at
    // most 128 sqrt(n).
    const float margin = 0x1p-22F * (screen.cutoff.norm * 128 * std::sqrt(screen.cutoff.pixels) +
                                     512 * std::abs(sum));
    static const auto screen_all = PYFIC_DISPATCH(screen_estimates);
    screen_all({products_.data(), norms_.data(), 0, count, margin, means_.data()}, *this, screen);
  }

  const DomainPool* domains_;
  const WindowPlanes* planes_;
  Candidate first_;
  int columns_ = 0;
  std::vector<std::int16_t> range_;
  AlignedVector<float> products_ = AlignedVector<float>(kMostPlaces);
  AlignedVector<float> means_ = AlignedVector<float>(kMostPlaces);
  AlignedVector<float> norms_ = AlignedVector<float>(kMostPlaces);
};

}  // namespace

bool has_small_windows(const Pool& pool, Shape shape) {
  // Only then are a row's domains one sample apart.
  if (!pool.radius || pool.step != pool.shrink) return false;
  const std::int64_t side = 2 * std::int64_t{*pool.radius} / pool.step + 1;
  return side <= kMostWindowSide && shape.area() <= kMostNearbyPixels &&
         side * side * shape.area() <= kMostNearbyWork;
}

void search_nearby(Job& job, const Execution& execution) {
  const WindowPlanes planes(job.domains(), job.shape());
  const auto search = [&](std::size_t index, WindowScan& own, Worker& worker) {
    Screen screen(job, index, worker);
    own.scan(screen, job.range(index).box);
    screen.finish();
  };
  parallel_with<WindowScan>(job.size(), kNearbyRangesPerTask, execution, search, job.domains(),
                            planes);
}

}  // namespace pyfic

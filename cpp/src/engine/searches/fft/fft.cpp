// Algorithm 2 of Hartenstein and Saupe: all of a range's products from one cross correlation.

#include "engine/groups.hpp"
#include "engine/searches/fft/tile_places.hpp"
#include "engine/searches/fft/tile_spectra.hpp"
#include "engine/searches/table.hpp"
#include "fft/overlap_save.hpp"

namespace pyfic {
namespace {

/// One tile, ready to be searched.
template <class Real>
struct TileJob {
  const DomainPool& domains;
  Fft fft;
  PoolTile tile;
  Shape size;
  Isometries isometries;
  TileSpectra<Real> samples;
  /// Only if some range is masked. |d|^2 is a small difference of these, so they need doubles.
  std::optional<TileSpectra<double>> exact_samples = {};
  std::optional<TileSpectra<double>> exact_squares = {};
};

/// A block that is correlated with several spectra, and so transformed only once.
template <class Real>
class BlockSpectrum {
 public:
  BlockSpectrum(Fft fft, Shape size) : transforms_{{{fft, size}, {fft, size.turned(4)}}} {}

  /// Takes the block of value(y, x), which will be used `uses` times from `isometry` on.
  template <class Value>
  void load(Shape shape, int isometry, int uses, const Value& value) {
    current_ = isometry / 4;
    block_ = fold(shape, transform().size(), storage_, value);
    const auto folds = [](int whole, int part) { return std::ceil(1.0 * whole / part); };
    growth_ = std::sqrt(folds(shape.height, block_.height) * folds(shape.width, block_.width));
    is_shared_ = uses > 1;
    if (is_shared_) transforms_[current_].forward(block_, spectrum_);
  }

  void correlate(const AlignedVector<Real>& image_spectrum, AlignedVector<Real>& result,
                 ResultSink* sink = nullptr) {
    static const AlignedVector<Real> kNone;
    transforms_[current_].correlate(block_, is_shared_ ? spectrum_ : kNone, image_spectrum, result,
                                    sink);
  }

  [[nodiscard]] const Transform<Real>& transform() const { return transforms_[current_]; }
  /// The most by which folding can have multiplied the block's norm.
  [[nodiscard]] double growth() const { return growth_; }

 private:
  std::array<Transform<Real>, 2> transforms_;
  int current_ = 0;
  std::vector<Real> storage_;
  View<const Real> block_;
  double growth_ = 1;
  bool is_shared_ = false;
  AlignedVector<Real> spectrum_;
};

/// The domains of one shape and isometry, as a correlation's results lie.
struct DomainLayout {
  TilePlaces places;
  /// Empty if the tile holds no domain.
  AlignedVector<float> norms;
  /// Empty for a masked range.
  AlignedVector<float> means;
};

template <class Real>
class ScreenSink : public ResultSink {
 public:
  ScreenSink(const AlignedVector<Real>& products, const DomainLayout& layout, float margin,
             Screen& screen)
      : products_(products), layout_(layout), margin_(margin), screen_(screen) {}

  void read(std::size_t first, std::size_t count) override {
    if constexpr (std::is_same_v<Real, float>) {
      screen(&products_[first], first, count);
    } else {
      alignas(64) std::array<float, 64 * kEstimateBlock> floats;
      for (const std::size_t end = first + count; first < end; first += count) {
        count = std::min(floats.size(), end - first);
        for (std::size_t i = 0; i < count; ++i)
          floats[i] = static_cast<float>(products_[first + i]);
        screen(floats.data(), first, count);
      }
    }
  }

 private:
  void screen(const float* products, std::size_t first, std::size_t count) {
    const float* means = layout_.means.empty() ? nullptr : &layout_.means[first];
    PYFIC_DISPATCH(screen_estimates)(
        {products, &layout_.norms[first], first, count, margin_, means}, layout_.places, screen_);
  }

  const AlignedVector<Real>& products_;
  const DomainLayout& layout_;
  float margin_;
  Screen& screen_;
};

/// One worker's search of tiles of one size.
template <class Real>
class Correlator {
 public:
  Correlator(Fft fft, Shape size) : range_(fft, size) {}

  void begin_tile() { measured_.fill({}); }

  void search(const TileJob<Real>& job, Screen& screen, Worker& worker) {
    const Matcher& matcher = screen.matcher();
    const auto [first, last] = job.isometries;
    const bool is_square = job.size.height == job.size.width;
    for (int isometry = first; isometry < last; ++isometry) {
      if (isometry == first || (isometry == 4 && !is_square)) load(job, matcher, isometry);
      const DomainLayout& layout = measure(job, matcher, isometry);
      if (layout.norms.empty()) continue;
      const double margin = job.samples.error * range_.growth() * screen.cutoff.norm;
      ScreenSink<Real> sink(products_, layout, static_cast<float>(margin), screen);
      range_.correlate(job.samples.turned[isometry], products_, &sink);
      worker.poll();
    }
  }

 private:
  void load(const TileJob<Real>& job, const Matcher& matcher, int isometry) {
    const View<const std::int16_t> pixels = matcher.pixels();
    const double mean = matcher.collage().mean();
    const int uses = job.isometries.count();
    if (!matcher.is_masked()) {
      range_.load(matcher.shape(), isometry, uses,
                  [&](int y, int x) { return pixels(y, x) - mean; });
      return;
    }
    const View<const std::int16_t> mask = matcher.mask();
    range_.load(matcher.shape(), isometry, uses,
                [&](int y, int x) { return pixels(y, x) - mean * mask(y, x); });
    if (!shape_) shape_.emplace(job.fft, job.size);
    shape_->load(matcher.shape(), isometry, 2 * uses, mask);
  }

  /// The domains' places and norms, which whole ranges of one shape share.
  const DomainLayout& measure(const TileJob<Real>& job, const Matcher& matcher, int isometry) {
    DomainLayout& layout = layouts_[isometry];
    if (!matcher.is_masked() && matcher.shape() == measured_[isometry]) return layout;
    measured_[isometry] = matcher.is_masked() ? Shape{} : matcher.shape();
    const Transform<Real>& transform = range_.transform();
    layout.places = TilePlaces(job.domains, job.tile, job.size, matcher.shape(), isometry,
                               transform.lanes(), transform.strip_size());
    const Rect window = layout.places.window();
    layout.norms.assign(is_empty(window) ? 0 : transform.places(), kNoDomain);
    layout.means.resize(matcher.is_masked() ? 0 : layout.norms.size());
    if (layout.norms.empty()) return layout;
    if (matcher.is_masked()) {
      measure_masked(job, matcher.collage().pixels(), isometry, layout.norms.data());
      layout.places.blank_others(layout.norms.data());
    } else {
      std::vector<float> means(shape_of(window).area());
      std::vector<float> norms(means.size());
      job.domains.measure(matcher.shape().turned(isometry), window,
                          view_of(means, shape_of(window)), view_of(norms, shape_of(window)));
      layout.places.arrange(means.data(), layout.means.data());
      layout.places.arrange(norms.data(), layout.norms.data());
    }
    return layout;
  }

  /// <D, 1> and <D, D> by correlation with the range's shape matrix.
  void measure_masked(const TileJob<Real>& job, double pixels, int isometry, float* norms) {
    shape_->correlate(job.exact_samples->turned[isometry], sums_);
    shape_->correlate(job.exact_squares->turned[isometry], squares_);
    // An error e in <D, 1>, which is at most 255 n, moves its square over n by under 512 e.
    const double margin = (job.exact_squares->error + 512 * job.exact_samples->error) *
                          shape_->growth() * std::sqrt(pixels);
    const Transform<double>& source = shape_->transform();
    const Transform<Real>& target = range_.transform();
    const std::ptrdiff_t lanes = source.lanes();
    const double inverse_pixels = 1 / pixels;
    for (int y = 0; y < source.size().height; y += source.lanes()) {
      const double* sums = &sums_[source.place(y, 0)];
      const double* squares = &squares_[source.place(y, 0)];
      float* column = norms + target.place(y, 0);
      for (int x = 0; x < source.size().width;
           ++x, column += target.lanes(), sums += lanes, squares += lanes) {
        for (int i = 0; i < lanes; ++i)
          column[i] = norm_from_sums(sums[i], squares[i], inverse_pixels, margin);
      }
    }
  }

  BlockSpectrum<Real> range_;
  std::optional<BlockSpectrum<double>> shape_;
  std::array<DomainLayout, 8> layouts_;
  std::array<Shape, 8> measured_;
  AlignedVector<Real> products_;
  AlignedVector<double> sums_;
  AlignedVector<double> squares_;
};

/// Searches the job's ranges under `isometries`, in tiles of `size`.
template <class Real>
void search_tiles(Job& job, Fft fft, Shape size, Isometries isometries,
                  const Execution& execution) {
  const auto [smallest, largest] = bounds_of(job, isometries);
  std::vector<std::size_t> order;
  bool has_masks = false;
  for (const auto& [kind, indices] : group_by_kind(job)) {
    has_masks |= kind == Shape{};
    order.insert(order.end(), indices.begin(), indices.end());
  }

  const DomainPool& domains = job.domains();
  const std::vector<PoolTile> tiles = cut_tiles(domains, size, smallest, largest);
  std::vector<Correlator<Real>> correlators(worker_count(order.size(), execution), {fft, size});
  for (std::size_t number = 0; number < tiles.size(); ++number) {
    const PoolTile& tile = tiles[number];
    TileJob<Real> tile_job{
        domains, fft,        tile,
        size,    isometries, {domains, tile, size, fft, 1, isometries, largest, execution.threads}};
    if (has_masks) {
      tile_job.exact_samples.emplace(domains, tile, size, fft, 1, isometries, largest,
                                     execution.threads);
      tile_job.exact_squares.emplace(domains, tile, size, fft, 2, isometries, largest,
                                     execution.threads);
    }
    for (Correlator<Real>& correlator : correlators) correlator.begin_tile();
    parallel_for(order.size(), nth_stage(execution, number, tiles.size()),
                 [&](std::size_t task, Worker& worker) {
                   Screen screen(job, order[task], worker);
                   if (!screen.is_settled())
                     correlators[worker.index()].search(tile_job, screen, worker);
                   screen.finish();
                 });
  }
}

template <class Real>
void search_by_fft(Job& job, Fft fft, const Execution& execution) {
  const DomainPool& domains = job.domains();
  const int isometries = domains.isometries();
  const auto tile_sizes = [&](std::size_t index) {
    return std::pair{choose_tile_size(domains, job.shape(index), fft),
                     choose_tile_size(domains, job.shape(index).turned(isometries - 1), fft)};
  };
  run_in_groups(job, execution, tile_sizes,
                [&](const auto& sizes, Job& group, const Execution& stage) {
                  if (sizes.first == sizes.second) {
                    search_tiles<Real>(group, fft, sizes.first, {0, isometries}, stage);
                  } else {  // A long range and its transpose want different tiles.
                    search_tiles<Real>(group, fft, sizes.first, {0, 4}, stage.stage(0, 0.5));
                    search_tiles<Real>(group, fft, sizes.second, {4, 8}, stage.stage(0.5, 1));
                  }
                });
}

}  // namespace

void search_fft(Job& job, const Execution& execution) {
  search_by_fft<double>(job, library_fft(), execution);
}

void search_radix2(Job& job, const Execution& execution) {
  search_by_fft<float>(job, Fft::kRadix2, execution);
}

void search_radix2_pruned(Job& job, const Execution& execution) {
  search_by_fft<float>(job, Fft::kRadix2Pruned, execution);
}

}  // namespace pyfic

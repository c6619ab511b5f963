// Transforms bound every distance from below, and the few candidates that could win are measured.

#include <mutex>

#include "engine/patches/fft/spectral_tile.hpp"
#include "engine/patches/methods.hpp"

namespace pyfic::patches {
namespace {

/// This many patches at most share each tile's transform.
constexpr std::size_t kBatchSize = 64;

using PatchBatch = std::vector<std::size_t>;

/// The side of the squares whose patches have windows enough alike to share tiles.
int neighbourhood_of(const Problem& problem) {
  return std::max(std::min(problem.radius.height, problem.radius.width) / 2, 16);
}

std::vector<PatchBatch> batches_of(const Problem& problem) {
  const int side = problem.search.radius ? neighbourhood_of(problem) : 1 << 30;
  std::vector<PatchBatch> batches;
  std::map<std::pair<int, int>, std::size_t> open;
  for (std::size_t patch = 0; patch < problem.size(); ++patch) {
    const Place place = problem.centre(patch);
    std::size_t& number =
        open.try_emplace({place.y / side, place.x / side}, batches.size()).first->second;
    if (number < batches.size() && batches[number].size() == kBatchSize) number = batches.size();
    if (number == batches.size()) batches.emplace_back();
    batches[number].push_back(patch);
  }
  return batches;
}

/// One worker's search of tiles.
class TileSearch {
 public:
  TileSearch(const Problem& problem, Shape size)
      : problem_(problem),
        tile_(problem.source, problem.search.source_mask, problem.gain, size, problem.shape),
        patch_(problem.search.metric, problem.shape, problem.image.channels) {}

  void load(const Rect& corners) {
    corners_ = corners;
    tile_.load(corners, 0, problem_.source.channels, false);
  }

  /// `mutex` guards the list, which workers on other tiles share.
  void search(std::size_t patch, Shortlist& list, std::mutex& mutex, Worker& worker) {
    const Rect window = overlap(corners_, problem_.window(patch));
    if (is_empty(window)) return;
    patch_.load(problem_, problem_.place(patch), pixels_);
    const Place place = problem_.centre(patch);
    Correlations correlations = tile_.estimate(patch_, 0, worker);
    const std::ptrdiff_t first =
        (window.y - corners_.y) * correlations.stride + window.x - corners_.x;
    correlations.products += first;
    correlations.energies += first;
    correlations.height = window.height;
    correlations.width = window.width;
    bounds_.resize(shape_of(window).area() + kBlockSlack);
    PYFIC_DISPATCH(bound_distances)(correlations, problem_.search.metric, problem_.rounding,
                                    bounds_.data());
    const Rect offsets{window.y - place.y, window.x - place.x, window.height, window.width};
    problem_.exclude(place, problem_.guess(patch), offsets, bounds_.data());
    if (problem_.is_volume) {
      settle_bounds(correlations, window, worker);
      return problem_.write_costs(patch, offsets, bounds_.data());
    }
    const std::scoped_lock lock(mutex);
    // The least bounds are measured first, and nearly always leave no other worth measuring.
    for (int count = list.k + 1; measure_likeliest(place, offsets, count, list, worker);)
      count *= 2;
  }

 private:
  /// Turns the bounds into distances. Most already are, as a bound from above rounds to the same.
  void settle_bounds(Correlations correlations, const Rect& window, Worker& worker) {
    for (double* margin :
         {&correlations.patch_margin, &correlations.product_margin, &correlations.energy_margin})
      *margin = -*margin;
    ceilings_.resize(bounds_.size());
    PYFIC_DISPATCH(bound_distances)(correlations, problem_.search.metric, problem_.rounding,
                                    ceilings_.data());
    for (std::ptrdiff_t i = 0; i < shape_of(window).area(); ++i) {
      if (bounds_[i] >= ceilings_[i]) continue;
      const Place corner{window.y + static_cast<int>(i / window.width),
                         window.x + static_cast<int>(i % window.width)};
      bounds_[i] = patch_.distance(tile_.samples(), corner, problem_.rounding);
      worker.poll();
    }
  }

  /// Returns whether more than those `count` could still precede the list's last.
  bool measure_likeliest(Place place, const Rect& offsets, int count, Shortlist& list,
                         Worker& worker) {
    Shortlist& likeliest =
        *likeliest_.reset(1, static_cast<int>(std::min<std::size_t>(count, bounds_.size())));
    likeliest.last = list.last;
    PYFIC_DISPATCH(offer_block)(bounds_.data(), offsets, likeliest);
    const std::span<const Hit> bounds = finish(likeliest);
    for (const Hit& bound : bounds) {
      if (!precedes(bound, list.last)) return false;
      const Place corner{place.y + bound.dy, place.x + bound.dx};
      offer({patch_.distance(tile_.samples(), corner, problem_.rounding), bound.dy, bound.dx},
            list);
      bounds_[std::ptrdiff_t{bound.dy - offsets.y} * offsets.width + bound.dx - offsets.x] =
          kInfinity;
      worker.poll();
    }
    return std::ssize(bounds) == count;
  }

  const Problem& problem_;
  SpectralTile tile_;
  Rect corners_;
  Cutout<double> pixels_;
  Patch patch_;
  std::vector<double> bounds_;
  std::vector<double> ceilings_;
  Shortlists likeliest_;
};

void search_batch(const Problem& problem, const PatchBatch& batch, const Execution& execution) {
  Rect corners;
  for (const std::size_t patch : batch) {
    if (problem.is_volume) problem.clear_costs(patch);
    if (!is_empty(problem.window(patch))) corners = enclosing(corners, problem.window(patch));
  }
  const Tiling tiling(corners, problem.shape);
  Shortlists storage;
  Shortlist* lists = storage.reset(batch.size(), problem.kept);
  std::vector<std::mutex> mutexes(batch.size());
  const auto search = [&](std::size_t task, TileSearch& own, Worker& worker) {
    own.load(tiling.tiles[task]);
    for (std::size_t i = 0; i < batch.size(); ++i)
      own.search(batch[i], lists[i], mutexes[i], worker);
  };
  parallel_with<TileSearch>(tiling.tiles.size(), 1, execution, search, problem, tiling.size);
  for (std::size_t i = 0; i < batch.size() && !problem.is_volume; ++i)
    problem.write(batch[i], problem.centre(batch[i]), lists[i]);
}

}  // namespace

double fft_cost(const Problem& problem) {
  if (problem.search.metric == Metric::kSad) return kInfinity;
  const auto patches = static_cast<double>(problem.size());
  double batch = std::min<double>(patches, kBatchSize);
  Shape reached = problem.window_size();
  if (problem.search.radius) {
    const int side = neighbourhood_of(problem);
    const double density = patches / problem.image.height / problem.image.width;
    batch = std::clamp(density * side * side, 1.0, batch);
    const int spare = batch > 1 ? side : 0;
    reached = {std::min(reached.height + spare, problem.corners.height),
               std::min(reached.width + spare, problem.corners.width)};
  }
  const double samples = Tiling(frame_of(reached), problem.shape).cost();
  const int correlations = problem.search.mask.empty() ? 1 : (problem.is_centred() ? 3 : 2);
  const double per_sample = problem.image.channels * correlations * (3.5 + 5 / batch) + 3;
  return patches * (samples * per_sample + (problem.kept + 8) * (0.3 * problem.samples() + 100) +
                    100000 / batch);
}

void search_by_fft(const Problem& problem, const Execution& execution) {
  const std::vector<PatchBatch> batches = batches_of(problem);
  parallel_nested(batches.size(), execution.threads, execution,
                  [&](std::size_t task, const Execution& inner) {
                    search_batch(problem, batches[task], inner);
                  });
}

}  // namespace pyfic::patches

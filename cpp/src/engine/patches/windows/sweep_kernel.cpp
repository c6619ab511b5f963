#include "engine/patches/windows/strip_sums.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

/// Turns the sums of squares of a row of candidates into their centred metric. All but the last
/// step is exact, since the samples are small integers.
PYFIC_INLINE Doubles centred(Doubles squares, const MomentPlanes& own, const MomentPlanes& others,
                             const Problem& problem) {
  const int channels = problem.image.channels;
  const double count = 1.0 * problem.shape.height * problem.shape.width;
  const auto mine = [&](int plane) { return Doubles(own.corner[plane * own.plane_size]); };
  const auto theirs = [&](int plane) {
    return Doubles::load_unaligned(others.corner + plane * others.plane_size);
  };
  Doubles spread = squares * count;
  for (int plane = 0; plane < channels; ++plane)
    spread -= (mine(plane) - theirs(plane)) * (mine(plane) - theirs(plane));
  if (problem.search.metric == Metric::kZssd) return spread / count;
  const Doubles covariance = (mine(channels) + theirs(channels) - spread) * 0.5;
  return 1 - covariance * (mine(channels + 1) * theirs(channels + 1));
}

/// Offers the patch of this `number` the candidates among a block's offsets, or writes their costs.
/// `patch` is its window's centre, and `sums` has rows of `pitch`.
template <class Cell, class Number>
PYFIC_FLATTEN void offer_sums(const Sweep<Cell>& job, std::size_t number, Place patch,
                              const Number* sums, int pitch, Shortlist& list) {
  const Problem& problem = *job.problem;
  const Rect& corners = problem.corners;
  const Rect inside = overlap(job.offsets, {-patch.y, -patch.x, corners.height, corners.width});
  const Rounding rounding = problem.rounding;
  const int top = inside.y - job.offsets.y;
  const int left = inside.x - job.offsets.x;
  const auto fill = [&](const auto& finish) {
    double* distances = job.distances;
    for (int y = top; y < top + inside.height; ++y, distances += inside.width) {
      for (int x = 0; x < inside.width; x += kDoubles)
        finish(load_doubles(sums + y * pitch + left + x), y, left + x)
            .store_unaligned(distances + x);
    }
  };
  if (job.image_moments.corner != nullptr) {
    const auto moved = [&](MomentPlanes planes, int y, int x) {
      planes.corner += (patch.y - job.patches.y + y) * planes.stride + patch.x - job.patches.x + x;
      return planes;
    };
    const MomentPlanes own = moved(job.image_moments, 0, 0);
    fill([&](Doubles sum, int y, int x) {
      return rounded(centred(sum, own, moved(job.source_moments, y, x), problem), rounding);
    });
  } else if (rounding.dropped_bits == 0) {
    fill([](Doubles sum, int, int) { return sum; });
  } else {
    fill([&](Doubles sum, int, int) { return rounded(sum, rounding); });
  }
  problem.exclude(patch, job.guess, inside, job.distances);
  if (problem.is_volume) return problem.write_costs(number, inside, job.distances);
  offer_block(job.distances, inside, list);
}

template <class Terms>
class Sweeper {
 public:
  using Cell = typename Terms::Cell;
  using Sum = typename Terms::Sum;
  using Number = typename Sum::value_type;

  explicit Sweeper(const Sweep<Cell>& job)
      : job_(job),
        strips_(static_cast<Sum*>(job.sums)),
        totals_(strips_ + std::ptrdiff_t{job.slots} * job.vectors),
        is_exact_(job.problem->rounding.dropped_bits == 0 || job.image_moments.corner != nullptr) {}

  PYFIC_FLATTEN void run() const {
    const Sweep<Cell> job = job_;
    const Strips strips = job.strips;
    const int stride = job.problem->search.stride;
    const std::int64_t least_length = least_squared_length(job.offsets);
    const int pitch = (job.offsets.width + kLanes - 1) / kLanes * kLanes;
    // Floats are summed anew for each patch, so that nothing is lost and equal patches tie.
    const bool slides = is_exact_ && 2 * strips.per_step < strips.per_patch;
    const bool is_volume = job.problem->is_volume;
    const bool wants_one = job.problem->search.k == 1 && job.is_whole_window;
    const std::size_t patches_across = job.problem->grid.width;
    float* distances = job.problem->distances();
    Place* places = job.problem->places();
    // The centres from which every offset leads into the source.
    const Rect inner{-job.offsets.y, -job.offsets.x,
                     job.problem->corners.height - job.offsets.height + 1,
                     job.problem->corners.width - job.offsets.width + 1};
    for (int row = 0; row < job.patches.height; ++row) {
      for (int column = 0, strip = 0; column < job.patches.width; ++column) {
        const int first = column * strips.per_step;
        for (; strip < first + strips.per_patch; ++strip) sum_strip(job, row * stride, strip);
        const Place patch{job.patches.y + row * stride, job.patches.x + column * stride};
        const Sum least =
            slides && column > 0 ? add_up<true>(job, first) : add_up<false>(job, first);
        const std::size_t number = job.first_patch + row * patches_across + column;
        const auto* sums = reinterpret_cast<const Number*>(totals_);
        const bool has_ties = job.ties != nullptr && holds(inner, patch.y, patch.x);
        if constexpr (std::is_integral_v<Number>) {
          if (has_ties && wants_one &&
              write_nearest(*job.ties, patch, distances[number], places[number]))
            continue;
        }
        Shortlist& list = job.lists[job.is_whole_window ? 0 : row * job.list_stride + column];
        bool is_ranked = false;
        if constexpr (std::is_same_v<Number, std::int32_t>)
          is_ranked = has_ties && rank_window(sums, *job.ties, list);
        if (!is_ranked && (is_volume || may_improve(least, list.last, least_length)))
          offer_sums(job_, number, patch, sums, pitch, list);
        if (job.is_whole_window && !is_volume) job.problem->write(number, patch, list);
      }
    }
  }

 private:
  static constexpr int kLanes = Sum::size;

  /// Slots are a power of two unless sums are carried, and then each strip has its own.
  [[nodiscard]] Sum* sums_of(const Sweep<Cell>& job, int strip) const {
    const std::ptrdiff_t slot = job.strips.are_carried ? strip : strip & (job.slots - 1);
    return strips_ + slot * job.vectors;
  }

  void sum_strip(const Sweep<Cell>& job, int y, int number) const {
    const bool carries = job.strips.are_carried && y > 0;
    const std::ptrdiff_t x = std::ptrdiff_t{number} * job.strips.pitch;
    Strip<Cell> strip{job.values + y * job.image_stride + x,
                      job.weights == nullptr ? nullptr : job.weights + y * job.image_stride + x,
                      {},
                      carries ? job.taps + job.tap_count : job.taps,
                      carries ? job.carry_count : job.tap_count,
                      job.problem->image.channels};
    const Cell* source = job.source + y * job.source_stride + x;
    Sum* stored = sums_of(job, number);
    if constexpr (std::is_same_v<Cell, PairCell>) {
      if (job.stacked_rows > 0) return sum_stacks(job, strip, source, stored);
    }
    for (int first = 0; first < job.vectors; first += kSweptVectors) {
      Sum sums[kSweptVectors];
      unroll<kSweptVectors>([&](int v) {
        strip.sources[v] = source + job.starts[first + v];
        sums[v] = carries ? stored[first + v] : Sum(0);
      });
      Terms::add(strip, sums);
      unroll<kSweptVectors>([&](int v) { stored[first + v] = sums[v]; });
    }
  }

  /// The last stack overlaps the one before, and the padding repeats the first vector.
  static void sum_stacks(const Sweep<Cell>& job, const Strip<Cell>& strip, const Cell* source,
                         Sum* stored) {
    const int across = (job.offsets.width + kLanes - 1) / kLanes;
    const int last = job.offsets.height - kStackedVectors;
    for (int first = 0; first < job.offsets.height; first += kStackedVectors) {
      const int dy = first < last ? first : last;
      for (int vector = dy * across; vector < (dy + 1) * across; ++vector) {
        Sum sums[kStackedVectors];
        Terms::stack(job, strip, source + job.starts[vector], sums);
        unroll<kStackedVectors>([&](int v) { stored[vector + v * across] = sums[v]; });
      }
    }
    for (int vector = job.offsets.height * across; vector < job.vectors; ++vector)
      stored[vector] = stored[0];
  }

  /// Makes the totals of the patch that starts at a strip, and returns each lane's least.
  template <bool kSlides>
  [[nodiscard]] Sum add_up(const Sweep<Cell>& job, int strip) const {
    const Strips& strips = job.strips;
    constexpr Number kMost = std::numeric_limits<Number>::max();
    Sum least(kMost);
    for (int first = 0; first < job.vectors; first += kSweptVectors) {
      Sum sums[kSweptVectors];
      unroll<kSweptVectors>([&](int v) { sums[v] = kSlides ? totals_[first + v] : Sum(0); });
      for (int i = kSlides ? -strips.per_step : -strips.per_patch; i < 0; ++i) {
        const Sum* entering = sums_of(job, strip + strips.per_patch + i) + first;
        const Sum* leaving = kSlides ? sums_of(job, strip + i) + first : nullptr;
        unroll<kSweptVectors>(
            [&](int v) { sums[v] += kSlides ? entering[v] - leaving[v] : entering[v]; });
      }
      unroll<kSweptVectors>([&](int v) {
        totals_[first + v] = sums[v];
        least = xsimd::min(least, sums[v]);
      });
    }
    return least;
  }

  /// As rank_window() for k = 1, which needs no list.
  bool write_nearest(const TieOrder& ties, Place centre, float& distance, Place& place) const {
    const auto* sums = reinterpret_cast<const std::make_signed_t<Number>*>(totals_);
    Ints least(kNoRank);
    for (int i = 0; i < ties.count; i += kFloats) {
      if constexpr (sizeof(Number) == 2) {
        least = xsimd::min(least, ranked_keys(load_ints(sums + i) & 0xFFFF, ties, i));
      } else {
        least = xsimd::min(least, ranked_keys(Ints::load_aligned(sums + i), ties, i));
      }
    }
    const Hit hit = hit_of(xsimd::reduce_min(least), ties);
    distance = static_cast<float>(hit.distance);
    place = {centre.y + hit.dy, centre.x + hit.dx};
    return hit.distance < kInfinity;
  }

  /// False only if no candidate of the block can precede `last`.
  [[nodiscard]] bool may_improve(Sum least, const Hit& last, std::int64_t least_length) const {
    if (job_.image_moments.corner != nullptr) return true;
    auto distance = static_cast<double>(xsimd::reduce_min(least));
    if (!is_exact_) distance = rounded(Doubles(distance), job_.problem->rounding).first();
    return distance < last.distance ||
           (distance == last.distance && least_length <= squared_length(last.dy, last.dx));
  }

  const Sweep<Cell>& job_;
  Sum* strips_;
  Sum* totals_;
  bool is_exact_;
};

}  // namespace

template <class Cell>
void run_sweep(const Sweep<Cell>& job) {
  const Metric metric =
      job.image_moments.corner != nullptr ? Metric::kSsd : job.problem->search.metric;
  if constexpr (std::is_same_v<Cell, double>) {
    if (metric == Metric::kZssd) return Sweeper<CentredReals<Metric::kZssd>>(job).run();
    if (metric == Metric::kNcc) return Sweeper<CentredReals<Metric::kNcc>>(job).run();
  }
  if constexpr (std::is_same_v<Cell, ShortCell>) {
    Sweeper<AbsoluteShorts>(job).run();
  } else if constexpr (std::is_integral_v<Cell>) {
    Sweeper<std::conditional_t<std::is_same_v<Cell, PairCell>, SquaredPairs, AbsoluteWords>>(job)
        .run();
  } else if (metric == Metric::kSad) {
    Sweeper<PlainReals<Cell, Metric::kSad>>(job).run();
  } else {
    Sweeper<PlainReals<Cell, Metric::kSsd>>(job).run();
  }
}

template void run_sweep(const Sweep<PairCell>&);
template void run_sweep(const Sweep<ShortCell>&);
template void run_sweep(const Sweep<WordCell>&);
template void run_sweep(const Sweep<float>&);
template void run_sweep(const Sweep<double>&);

}  // namespace pyfic::patches::PYFIC_ISA

#include "pyfic/kdcells.hpp"

#include "base/hints.hpp"
#include "base/parallel.hpp"
#include "base/require.hpp"

namespace pyfic {

/// Cuts each cell at or near the mean of its most varied axis, both judged from a sample. Unlike
/// the median, the mean takes one pass to split at, and it gives outlying points cells of their
/// own.
template <class Real>
class KdCells<Real>::Builder {
 public:
  Builder(KdCells& cells, std::span<const Real> points, std::size_t dimensions,
          std::size_t leaf_size, std::size_t lanes, std::vector<std::uint32_t>& order,
          const Execution& execution)
      : cells_(cells),
        points_(points.data()),
        dimensions_(dimensions),
        leaf_size_(leaf_size),
        lanes_(lanes),
        order_(order),
        execution_(execution),
        above_(order.size()),
        sums_(dimensions),
        squares_(dimensions) {}

  void build() {
    cells_.low_.assign(dimensions_, 0);
    if (!order_.empty()) cells_.low_.assign(row(0), row(0) + dimensions_);
    cells_.high_ = cells_.low_;
    Real* low = cells_.low_.data();
    Real* high = cells_.high_.data();
    for (const std::uint32_t index : order_) {
      const Real* point = row(index);
      std::transform(point, point + dimensions_, low, low,
                     [](Real a, Real b) { return a < b ? a : b; });
      std::transform(point, point + dimensions_, high, high,
                     [](Real a, Real b) { return a > b ? a : b; });
    }
    cells_.root_ = split(order_, 0);
  }

 private:
  using Rows = std::span<std::uint32_t>;
  struct AxisCut {
    std::size_t axis;
    Real value;
  };

  /// Medians from here down keep 2^31 points within kMaxDepth.
  static constexpr int kMedianDepth = kMaxDepth - 32;
  static constexpr std::size_t kRowsWorthReporting = 1 << 14;

  [[nodiscard]] const Real* row(std::uint32_t index) const { return points_ + index * dimensions_; }

  AxisCut choose_cut(Rows rows) {
    const std::size_t samples =
        std::min(rows.size(), std::clamp<std::size_t>(rows.size() / 8, 16, 128));
    const std::size_t stride = rows.size() / samples;
    const Real* origin = row(rows[0]);  // Sums about a member do not cancel.
    std::ranges::fill(sums_, 0);
    std::ranges::fill(squares_, 0);
    Real* sums = sums_.data();
    Real* squares = squares_.data();
    for (std::size_t sample = 1; sample < samples; ++sample) {
      const Real* point = row(rows[sample * stride]);
      for (std::size_t axis = 0; axis < dimensions_; ++axis) {
        const Real offset = point[axis] - origin[axis];
        sums[axis] += offset;
        squares[axis] += offset * offset;
      }
    }
    const Real weight = 1 / static_cast<Real>(samples);
    for (std::size_t axis = 0; axis < dimensions_; ++axis) {
      squares[axis] -= sums[axis] * weight * sums[axis];
    }
    const auto axis =
        static_cast<std::size_t>(std::ranges::max_element(squares_) - squares_.begin());
    return {axis, origin[axis] + sums[axis] * weight};
  }

  /// Moves a cut so that it has whole vectors of rows below it.
  void fill_vectors(Rows rows, AxisCut& cut) {
    keys_.resize(rows.size());
    std::ranges::transform(rows, keys_.begin(),
                           [&](std::uint32_t index) { return row(index)[cut.axis]; });
    const auto below = static_cast<std::size_t>(
        std::ranges::count_if(keys_, [&](Real key) { return key < cut.value; }));
    const std::size_t most = (rows.size() - 1) / lanes_;
    if (most == 0) return;
    const auto first_above =
        keys_.begin() +
        static_cast<std::ptrdiff_t>(
            lanes_ * std::clamp<std::size_t>((below + lanes_ / 2) / lanes_, 1, most));
    std::ranges::nth_element(keys_, first_above);
    cut.value = *first_above;
  }

  /// Moves the rows below the cut to the front, keeping their order, and counts them.
  std::size_t partition(Rows rows, AxisCut cut) {
    std::size_t below = 0;
    std::size_t above = 0;
    std::uint32_t* spill = above_.data();
    for (std::size_t i = 0; i < rows.size(); ++i) {
      // Rows of a large tree lie far apart in memory.
      prefetch<3>(row(rows[std::min(i + 32, rows.size() - 1)]) + cut.axis);
      const std::uint32_t index = rows[i];
      const std::size_t is_below = row(index)[cut.axis] < cut.value ? 1 : 0;
      rows[below] = index;
      spill[above] = index;
      below += is_below;
      above += 1 - is_below;
    }
    std::copy_n(spill, above, rows.data() + below);
    return below;
  }

  /// Halves the rows even if all are equal, in the same way with any standard library.
  Real partition_at_median(Rows rows, std::size_t axis) {
    const auto key = [&](std::uint32_t index) { return std::pair(row(index)[axis], index); };
    const Rows copy(above_.data(), rows.size());
    std::ranges::copy(rows, copy.begin());
    const auto middle = copy.begin() + static_cast<std::ptrdiff_t>(rows.size() / 2);
    std::ranges::nth_element(copy, middle, {}, key);
    const auto median = key(*middle);
    std::ranges::stable_partition(rows, [&](std::uint32_t index) { return key(index) < median; });
    return median.first;
  }

  std::int32_t split(Rows rows, int depth) {
    std::vector<std::uint32_t>& starts = cells_.leaf_starts_;
    if (rows.size() <= leaf_size_) {
      starts.push_back(starts.back() + static_cast<std::uint32_t>(rows.size()));
      return ~static_cast<std::int32_t>(starts.size() - 2);
    }
    if (rows.size() >= kRowsWorthReporting)
      report_progress(execution_, starts.back(), order_.size());
    AxisCut cut = choose_cut(rows);
    if (lanes_ > 1 && rows.size() <= 4 * leaf_size_) fill_vectors(rows, cut);
    std::size_t below = depth < kMedianDepth ? partition(rows, cut) : 0;
    if (below == 0 || below == rows.size()) {
      cut.value = partition_at_median(rows, cut.axis);
      below = rows.size() / 2;
    }

    Real& low = cells_.low_[cut.axis];
    Real& high = cells_.high_[cut.axis];
    Node node{cut.value, low, high, static_cast<std::int32_t>(cut.axis), {}};
    const std::size_t number = cells_.nodes_.size();
    cells_.nodes_.emplace_back();
    high = cut.value;
    node.children[0] = split(rows.first(below), depth + 1);
    high = node.high;
    low = cut.value;
    node.children[1] = split(rows.subspan(below), depth + 1);
    low = node.low;
    cells_.nodes_[number] = node;
    return static_cast<std::int32_t>(number);
  }

  KdCells& cells_;
  const Real* points_;
  std::size_t dimensions_;
  std::size_t leaf_size_;
  std::size_t lanes_;
  std::vector<std::uint32_t>& order_;
  const Execution& execution_;
  std::vector<std::uint32_t> above_;
  std::vector<Real> keys_;
  std::vector<Real> sums_;
  std::vector<Real> squares_;
};

template <class Real>
KdCells<Real>::KdCells(std::span<const Real> points, int dimensions, int leaf_size,
                       std::vector<std::uint32_t>& order, const Execution& execution, int lanes) {
  require(dimensions >= 1 && points.size() % dimensions == 0,
          "points must be whole rows of at least one dimension");
  require(leaf_size >= 1, "leaf_size must be at least 1");
  const std::size_t count = points.size() / dimensions;
  require(count < std::size_t{1} << 31, "a kd-tree holds fewer than 2^31 points");
  order.resize(count);
  std::iota(order.begin(), order.end(), 0U);
  Builder(*this, points, dimensions, leaf_size, std::max(lanes, 1), order, execution).build();
}

template class KdCells<float>;
template class KdCells<double>;

}  // namespace pyfic

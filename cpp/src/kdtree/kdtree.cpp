#include "pyfic/kdtree.hpp"

#include "kdtree/distances.hpp"

namespace pyfic {
namespace {

/// The nearest points so far: sorted while they are few, and a heap, farthest first, if many.
template <class Neighbor>
class NearestSoFar {
 public:
  using Real = decltype(Neighbor::squared_distance);

  explicit NearestSoFar(std::span<Neighbor> slots) : slots_(slots) {}

  /// The squared distance that a newcomer must be below.
  [[nodiscard]] Real limit() const { return limit_; }

  void add(Neighbor neighbor) {
    const bool was_full = size_ == slots_.size();
    if (!was_full) ++size_;
    const std::span<Neighbor> list = slots_.first(size_);
    if (is_heap()) {
      if (was_full) std::ranges::pop_heap(list, kCloser);
      list.back() = neighbor;
      std::ranges::push_heap(list, kCloser);
    } else {
      std::size_t slot = size_ - 1;
      for (; slot > 0 && kCloser(neighbor, list[slot - 1]); --slot) list[slot] = list[slot - 1];
      list[slot] = neighbor;
    }
    if (size_ == slots_.size()) limit_ = (is_heap() ? list.front() : list.back()).squared_distance;
  }

  std::span<Neighbor> finish() {
    if (is_heap()) std::ranges::sort_heap(slots_.first(size_), kCloser);
    return slots_.first(size_);
  }

 private:
  static constexpr auto kCloser = [](const Neighbor& a, const Neighbor& b) {
    return a.squared_distance < b.squared_distance ||
           (a.squared_distance == b.squared_distance && a.index < b.index);
  };

  [[nodiscard]] bool is_heap() const { return slots_.size() > 64; }

  std::span<Neighbor> slots_;
  std::size_t size_ = 0;
  Real limit_ = std::numeric_limits<Real>::infinity();
};

}  // namespace

template <class Real>
KdTree<Real>::KdTree(std::span<const Real> points, int dimensions, const Execution& execution)
    : dimensions_(dimensions),
      cells_(points, dimensions, kLeafSize, order_, execution),
      leaves_(points.size() + kLeafSize) {
  const auto width = static_cast<std::size_t>(dimensions);
  for (std::size_t leaf = 0; leaf < cells_.leaf_count(); ++leaf) {
    const std::size_t start = cells_.leaf_start(leaf);
    const std::size_t count = cells_.leaf_start(leaf + 1) - start;
    Real* block = leaves_.data() + start * width;
    // Axis by axis, so that the cache misses of a leaf's rows overlap.
    for (std::size_t axis = 0; axis < width; ++axis) {
      for (std::size_t i = 0; i < count; ++i) *block++ = points[order_[start + i] * width + axis];
    }
  }
}

template <class Real>
auto KdTree<Real>::query(const Real* point, std::span<Neighbor> nearest, const KdEffort& effort,
                         Workspace& workspace) const -> std::span<Neighbor> {
  if (nearest.empty()) return nearest;
  const auto measure = PYFIC_DISPATCH(measure_leaf<Real>);
  // A cell that is left out lies beyond d / (1 + epsilon), with d the farthest distance kept, so
  // none of its points is closer than that. The floor keeps an infinite d infinite.
  const Real shrink = std::max(static_cast<Real>(1 / ((1 + effort.epsilon) * (1 + effort.epsilon))),
                               std::numeric_limits<Real>::min());
  NearestSoFar<Neighbor> best(nearest);
  int leaves_left = effort.max_leaves;
  cells_.search(point, best.limit(), workspace, [&](std::size_t leaf) {
    const std::size_t start = cells_.leaf_start(leaf);
    const auto count = static_cast<int>(cells_.leaf_start(leaf + 1) - start);
    std::array<Real, kLeafSize> distances;
    std::uint32_t closer = measure(leaves_.data() + start * dimensions_, count, dimensions_, point,
                                   best.limit(), distances.data());
    for (; closer != 0; closer &= closer - 1) {
      const int i = std::countr_zero(closer);
      if (distances[i] < best.limit()) best.add({distances[i], order_[start + i]});
    }
    workspace.points_measured += count;
    return --leaves_left > 0 ? best.limit() * shrink : Real{0};
  });
  return best.finish();
}

template class KdTree<float>;
template class KdTree<double>;

}  // namespace pyfic

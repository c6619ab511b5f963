#include <xsimd/xsimd.hpp>

#include "kdtree/distances.hpp"

namespace pyfic::PYFIC_ISA {

/// Each lane sums in axis order and without fusing, so every instruction set rounds alike.
template <class Real>
std::uint32_t measure_leaf(const Real* leaf, int count, int dimensions, const Real* query,
                           Real limit, Real* distances) {
  using Batch = xsimd::batch<Real>;
  constexpr int kLanes = Batch::size;
  std::uint64_t mask = 0;
  for (int first = 0; first < count; first += 2 * kLanes) {
    Batch front(0);
    Batch back(0);
    const Real* column = leaf + first;
    for (int axis = 0; axis < dimensions; ++axis, column += count) {
      const Batch value(query[axis]);
      const Batch front_gap = Batch::load_unaligned(column) - value;
      const Batch back_gap = Batch::load_unaligned(column + kLanes) - value;
      front += front_gap * front_gap;
      back += back_gap * back_gap;
    }
    front.store_unaligned(distances + first);
    back.store_unaligned(distances + first + kLanes);
    mask |= ((front < limit).mask() | (back < limit).mask() << kLanes) << first;
  }
  return static_cast<std::uint32_t>(mask & ((std::uint64_t{1} << count) - 1));
}

template std::uint32_t measure_leaf(const float*, int, int, const float*, float, float*);
template std::uint32_t measure_leaf(const double*, int, int, const double*, double, double*);

}  // namespace pyfic::PYFIC_ISA

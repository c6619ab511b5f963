#include "base/vectors.hpp"
#include "coder/quadtree/near_window.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr float kUnpayable = 1e30F;

Ints load_words(const std::uint32_t* words) {
  return Ints::load_unaligned(reinterpret_cast<const std::int32_t*>(words));
}

/// The total over each of a vector of domains, from running totals at their first corner.
Floats box_totals(const NearWindow& window, const std::uint32_t* corner) {
  const std::ptrdiff_t right = window.width * window.tap;
  const std::ptrdiff_t below = window.height * window.tap * window.stride;
  return xsimd::to_float(load_words(corner + below + right) - load_words(corner + below) -
                         load_words(corner + right) + load_words(corner));
}

}  // namespace

PYFIC_FLATTEN int cheapest_in_window(const NearWindow& request) {
  const NearWindow window = request;
  const float per_pixel = 1.0F / static_cast<float>(window.height * window.width);
  Floats least(window.bound);
  Floats places(-1);
  for (int top = 0; top < window.rows; top += kNearRowsAtOnce) {
    for (int left = 0; left < window.columns; left += kFloats) {
      Ints products[kNearRowsAtOnce];
      multiply_windows<kNearRowsAtOnce>(window.range, window.height, window.width,
                                        window.pairs + top * window.stride + left, window.stride,
                                        window.tap, products);
      const Floats columns = xsimd::to_float(Ints::load_unaligned(kLaneNumbers) + left);
      const auto is_inside = columns < static_cast<float>(window.columns);
      unroll<kNearRowsAtOnce>([&](int i) {
        const int row = top + i;
        if (row >= window.rows) return;
        const Floats sums = box_totals(window, window.sums + row * window.stride + left);
        const Floats squares = box_totals(window, window.squares + row * window.stride + left);
        const Floats means = sums * per_pixel;
        // A sample is four times the domain's pixel, so these are 16 |d|^2 and 4 <r, d>.
        const Floats variation = squares - sums * means;
        const Floats covariance = xsimd::to_float(products[i]) - means * window.range_sum;
        const Floats address =
            Floats::load_unaligned(window.column_costs[row] + left) + window.row_costs[row];
        // No scale gains more than <r, d>^2 / |d|^2.
        const Floats needed = address + (window.least_scale_cost - window.bound);
        const auto may_win = is_inside & (covariance * covariance >= variation * needed);
        if (xsimd::none(may_win)) return;
        Floats cost(kUnpayable);
        for (int k = 0; k < window.scale_count; ++k) {
          const Floats gain(window.scales[k] / 4);
          cost = xsimd::min(
              cost, gain * (gain * variation - covariance - covariance) + window.scale_costs[k]);
        }
        cost += address;
        const Floats place = columns + static_cast<float>(row * kMostNearSide);
        const auto wins = may_win & ((cost < least) | ((cost == least) & (place < places)));
        least = xsimd::select(wins, cost, least);
        places = xsimd::select(wins, place, places);
      });
    }
  }
  const auto is_least = least == xsimd::reduce_min(least);
  return static_cast<int>(xsimd::reduce_min(xsimd::select(is_least, places, Floats(kUnpayable))));
}

}  // namespace pyfic::PYFIC_ISA

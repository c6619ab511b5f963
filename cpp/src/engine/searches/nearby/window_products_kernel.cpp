#include "base/vectors.hpp"
#include "engine/searches/nearby/window_products.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

/// A vector of products for each of kRows rows of the window, from (top, left) on.
template <int kRows>
void multiply_rows(const WindowProducts& window, std::ptrdiff_t top, int left) {
  const std::ptrdiff_t stride = window.stride;
  Ints sums[kRows];
  multiply_windows<kRows>(window.range, window.height, window.width,
                          window.pairs + top * stride + left, stride, 1, sums);
  unroll<kRows>([&](int i) {
    const std::ptrdiff_t from = (top + i) * stride + left;
    const std::ptrdiff_t to = (top + i) * window.columns + left;
    const Floats means = Floats::load_unaligned(window.means + from);
    (xsimd::to_float(sums[i]) * 0.25F - means * window.range_sum)
        .store_unaligned(window.products_out + to);
    means.store_unaligned(window.means_out + to);
    Floats::load_unaligned(window.norms + from).store_unaligned(window.norms_out + to);
  });
}

}  // namespace

PYFIC_FLATTEN void multiply_window(const WindowProducts& request) {
  const WindowProducts window = request;
  // A row's last vector spills into the next row, so the columns go from right to left.
  for (int left = (window.columns - 1) / kFloats * kFloats; left >= 0; left -= kFloats) {
    int top = 0;
    for (; top + 8 <= window.rows; top += 8) multiply_rows<8>(window, top, left);
    for (; top < window.rows; ++top) multiply_rows<1>(window, top, left);
  }
}

}  // namespace pyfic::PYFIC_ISA

#include "base/vectors.hpp"
#include "engine/patches/box_sums.hpp"

namespace pyfic::patches::PYFIC_ISA {

namespace {

/// Each lane becomes the sum of those up to it.
template <int kLanes = 1>
PYFIC_INLINE Doubles running_sums(Doubles values) {
  if constexpr (kLanes < kDoubles) {
    const Words moved = xsimd::slide_left<8 * kLanes>(xsimd::bitwise_cast<std::uint64_t>(values));
    return running_sums<2 * kLanes>(values + xsimd::bitwise_cast<double>(moved));
  } else {
    return values;
  }
}

}  // namespace

// Sums of columns slide down, and two of their running totals along the row give a box.
PYFIC_FLATTEN void sum_boxes(const BoxSums& request) {
  const BoxSums job = request;
  const int length = job.sums.width + job.box_width - 1;
  double* columns = job.work;
  double* totals = columns + length + 16;
  totals[-1] = 0;
  const auto sample = [&](std::ptrdiff_t y, int x) {
    const Doubles value = Doubles::load_unaligned(job.plane + y * job.stride + x);
    return job.squares ? value * value : value;
  };
  for (int x = 0; x < length; x += kDoubles) {
    Doubles sum(0);
    for (int y = 0; y + 1 < job.box_height; ++y) sum += sample(y, x);
    sum.store_unaligned(columns + x);
  }
  for (int y = 0; y < job.sums.height; ++y) {
    Doubles before(0);
    for (int x = 0; x < length; x += kDoubles) {
      const Doubles sum = Doubles::load_unaligned(columns + x) + sample(y + job.box_height - 1, x);
      (sum - sample(y, x)).store_unaligned(columns + x);
      const Doubles own = running_sums(sum);
      (before + own).store_unaligned(totals + x);
      before += xsimd::swizzle(own, xsimd::make_batch_constant<std::uint64_t, kDoubles - 1>());
    }
    double* row = job.sums.data + y * job.sums.stride;
    for (int x = 0; x < job.sums.width; x += kDoubles) {
      const Doubles box = Doubles::load_unaligned(totals + x + job.box_width - 1) -
                          Doubles::load_unaligned(totals + x - 1);
      (job.adds ? box + Doubles::load_unaligned(row + x) : box).store_unaligned(row + x);
    }
  }
}

void finish_moments(double* planes, int channels, std::ptrdiff_t size, double area) {
  for (double* sums = planes; sums < planes + size; sums += kDoubles) {
    const auto load = [&](int plane) { return Doubles::load_unaligned(sums + plane * size); };
    Doubles spread = load(channels) * area;
    for (int channel = 0; channel < channels; ++channel) spread -= load(channel) * load(channel);
    spread.store_unaligned(sums + channels * size);
    // A spread is a whole number. Where it is 0, so is the covariance that this multiplies.
    (1 / xsimd::sqrt(xsimd::max(spread, Doubles(1)))).store_unaligned(sums + (channels + 1) * size);
  }
}

}  // namespace pyfic::patches::PYFIC_ISA

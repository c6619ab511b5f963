#include "base/vectors.hpp"
#include "engine/patches/tree/byte_patch.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

alignas(64) constexpr std::int64_t kOnesThenZeros[16] = {-1, -1, -1, -1, -1, -1, -1, -1};

/// Serves the lowest kCount bits of `wanted`, and clears them.
template <int kCount>
std::uint32_t measure_together(const ByteLayout& layout, const BytePatch& patch,
                               const BytePatch* candidates, std::uint32_t& wanted, double limit,
                               double* distances) {
  constexpr int kLanes = Shorts::size;
  int indices[kCount];
  const std::int16_t* corners[kCount];
  Ints sums[kCount];
  unroll<kCount>([&](int i) {
    indices[i] = std::countr_zero(wanted);
    wanted &= wanted - 1;
    corners[i] = candidates[indices[i]].corner;
    sums[i] = Ints(0);
  });
  for (int x = 0; x < layout.length; x += kLanes) {
    const int left = layout.length - x;
    const Shorts keep = Shorts::load_unaligned(
        reinterpret_cast<const std::int16_t*>(kOnesThenZeros) + (left < kLanes ? 32 - left : 0));
    for (std::ptrdiff_t y = 0; y < layout.rows; ++y) {
      const Shorts own = Shorts::load_unaligned(patch.corner + y * layout.image_stride + x) & keep;
      unroll<kCount>([&](int i) {
        sums[i] +=
            multiply_pairs(own, Shorts::load_unaligned(corners[i] + y * layout.source_stride + x));
      });
    }
  }
  std::uint32_t within = 0;
  unroll<kCount>([&](int i) {
    const std::int64_t product = xsimd::reduce_add(sums[i]);
    const auto distance =
        static_cast<double>(patch.energy + candidates[indices[i]].energy - 2 * product);
    distances[indices[i]] = distance;
    within |= (distance <= limit ? 1U : 0U) << indices[i];
  });
  return within;
}

}  // namespace

PYFIC_FLATTEN std::uint32_t measure_bytes(const ByteLayout& layout, const BytePatch& patch,
                                          const BytePatch* candidates, std::uint32_t wanted,
                                          double limit, double* distances) {
  std::uint32_t within = 0;
  for (int count = std::popcount(wanted); count >= 4; count -= 4)
    within |= measure_together<4>(layout, patch, candidates, wanted, limit, distances);
  while (wanted != 0)
    within |= measure_together<1>(layout, patch, candidates, wanted, limit, distances);
  return within;
}

}  // namespace pyfic::patches::PYFIC_ISA

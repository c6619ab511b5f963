#include "base/vectors.hpp"
#include "engine/patches/tree/byte_patch.hpp"

namespace pyfic::patches::PYFIC_ISA {
namespace {

alignas(64) constexpr std::int64_t kOnesThenZeros[16] = {-1, -1, -1, -1, -1, -1, -1, -1};

template <int kCount>
void measure_together(const BytePatch& patch, const Place* corners, double* distances) {
  constexpr int kLanes = Shorts::size;
  const std::int16_t* candidates[kCount];
  Ints sums[kCount];
  unroll<kCount>([&](int i) {
    candidates[i] =
        patch.source + corners[i].y * patch.source_stride + corners[i].x * patch.channels;
    sums[i] = Ints(0);
  });
  for (int x = 0; x < patch.length; x += kLanes) {
    const int left = patch.length - x;
    const Shorts keep = Shorts::load_unaligned(
        reinterpret_cast<const std::int16_t*>(kOnesThenZeros) + (left < kLanes ? 32 - left : 0));
    for (std::ptrdiff_t y = 0; y < patch.rows; ++y) {
      const Shorts own = Shorts::load_unaligned(patch.corner + y * patch.stride + x);
      unroll<kCount>([&](int i) {
        const Shorts gaps =
            (own - Shorts::load_unaligned(candidates[i] + y * patch.source_stride + x)) & keep;
        sums[i] += multiply_pairs(gaps, gaps);
      });
    }
  }
  unroll<kCount>([&](int i) { distances[i] = xsimd::reduce_add(sums[i]); });
}

}  // namespace

PYFIC_FLATTEN void measure_bytes(const BytePatch& patch, const Place* corners, int count,
                                 double* distances) {
  int i = 0;
  for (; i + 4 <= count; i += 4) measure_together<4>(patch, corners + i, distances + i);
  for (; i < count; ++i) measure_together<1>(patch, corners + i, distances + i);
}

}  // namespace pyfic::patches::PYFIC_ISA

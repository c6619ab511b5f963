#include <xsimd/xsimd.hpp>

#include "papers/differences.hpp"

namespace pyfic::papers::PYFIC_ISA {
namespace {

using Words = xsimd::batch<std::uint64_t>;

/// The sum of absolute differences of the bytes in each word, which xsimd does not offer.
Words differences(Words a, Words b) {
#if XSIMD_WITH_AVX512BW
  return _mm512_sad_epu8(a, b);
#elif XSIMD_WITH_AVX2
  return _mm256_sad_epu8(a, b);
#elif XSIMD_WITH_SSE2
  return _mm_sad_epu8(a, b);
#else
  return vpaddlq_u32(
      vpaddlq_u16(vpaddlq_u8(vabdq_u8(vreinterpretq_u8_u64(a), vreinterpretq_u8_u64(b)))));
#endif
}

}  // namespace

int find_closer(const std::uint64_t* group, const std::uint64_t* blocks, int count, int words,
                const std::uint64_t* limits, std::uint64_t* sums) {
  constexpr int kLanes = Words::size;
  constexpr int kVectors = kGroupSize / kLanes;
  for (int block = 0; block < count; ++block, blocks += words) {
    // Each sum starts at minus its limit, so that the top bit tells whether it stayed below.
    Words margins[kVectors];
    for (int i = 0; i < kVectors; ++i) margins[i] = -Words::load_unaligned(limits + i * kLanes);
    const std::uint64_t* ranges = group;
    for (int word = 0; word < words; ++word, ranges += kGroupSize) {
      const Words samples(blocks[word]);
      for (int i = 0; i < kVectors; ++i) {
        margins[i] += differences(samples, Words::load_unaligned(ranges + i * kLanes));
      }
    }
    Words signs = margins[0];
    for (int i = 1; i < kVectors; ++i) signs |= margins[i];
    if (xsimd::all((signs & Words(std::uint64_t{1} << 63)) == Words(0))) continue;
    for (int i = 0; i < kVectors; ++i) {
      (margins[i] + Words::load_unaligned(limits + i * kLanes)).store_unaligned(sums + i * kLanes);
    }
    return block;
  }
  return count;
}

}  // namespace pyfic::papers::PYFIC_ISA

#pragma once

// Integer vectors for measure_kernel.cpp, as xsimd has no widening multiply-add. A vector holds one
// chunk of each of kBlocksInVector blocks: those of blocks[0] and blocks[4].

#include <cstddef>
#include <cstdint>

#include <xsimd/xsimd.hpp>

namespace pyfic::papers::PYFIC_ISA {

using Blocks = const std::int16_t* const*;

#if XSIMD_WITH_SSE2
inline __m128i load_eight(const std::int16_t* row) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(row));
}
inline __m128i load_four(const std::int16_t* row) {
  return _mm_loadl_epi64(reinterpret_cast<const __m128i*>(row));
}
#endif

#if XSIMD_WITH_AVX2
inline constexpr int kBlocksInVector = 2;
using Samples = __m256i;
using Sums = __m256i;

inline Sums no_sums() { return _mm256_setzero_si256(); }
inline Samples repeat(const std::int16_t* chunk) {
  return _mm256_broadcastsi128_si256(load_eight(chunk));
}
inline Samples load(Blocks blocks, std::ptrdiff_t at) {
  return _mm256_set_m128i(load_eight(blocks[4] + at), load_eight(blocks[0] + at));
}
inline Samples load(Blocks blocks, std::ptrdiff_t front, std::ptrdiff_t back) {
  const auto four = [](const std::int16_t* row) { return _mm256_broadcastq_epi64(load_four(row)); };
  return _mm256_blend_epi32(
      _mm256_blend_epi32(four(blocks[0] + front), four(blocks[0] + back), 0xCC),
      _mm256_blend_epi32(four(blocks[4] + front), four(blocks[4] + back), 0xCC), 0xF0);
}
inline Samples masked(Samples samples, Samples mask) { return _mm256_and_si256(samples, mask); }
inline Sums multiply_add(Samples a, Samples b, Sums sums) {
  return _mm256_add_epi32(sums, _mm256_madd_epi16(a, b));
}
/// Writes each block's total, given four vectors.
inline void store_totals(const Sums* sums, double* totals) {
  const Sums all =
      _mm256_hadd_epi32(_mm256_hadd_epi32(sums[0], sums[1]), _mm256_hadd_epi32(sums[2], sums[3]));
#if XSIMD_WITH_AVX512F
  // A load must come from one store to be forwarded.
  _mm512_store_pd(totals, _mm512_cvtepi32_pd(all));
#else
  _mm256_store_pd(totals, _mm256_cvtepi32_pd(_mm256_castsi256_si128(all)));
  _mm256_store_pd(totals + 4, _mm256_cvtepi32_pd(_mm256_extracti128_si256(all, 1)));
#endif
}

#elif XSIMD_WITH_SSE2
inline constexpr int kBlocksInVector = 1;
using Samples = __m128i;
using Sums = __m128i;

inline Sums no_sums() { return _mm_setzero_si128(); }
inline Samples repeat(const std::int16_t* chunk) { return load_eight(chunk); }
inline Samples load(Blocks blocks, std::ptrdiff_t at) { return load_eight(*blocks + at); }
inline Samples load(Blocks blocks, std::ptrdiff_t front, std::ptrdiff_t back) {
  return _mm_unpacklo_epi64(load_four(*blocks + front), load_four(*blocks + back));
}
inline Samples masked(Samples samples, Samples mask) { return _mm_and_si128(samples, mask); }
inline Sums multiply_add(Samples a, Samples b, Sums sums) {
  return _mm_add_epi32(sums, _mm_madd_epi16(a, b));
}
inline void store_totals(const Sums* sums, double* totals) {
  for (int i = 0; i < 4; i += 2) {
    const Sums halves = _mm_add_epi32(_mm_unpacklo_epi32(sums[i], sums[i + 1]),
                                      _mm_unpackhi_epi32(sums[i], sums[i + 1]));
    const Sums pair = _mm_add_epi32(halves, _mm_unpackhi_epi64(halves, halves));
    _mm_store_pd(totals + i, _mm_cvtepi32_pd(pair));
  }
}

#else
inline constexpr int kBlocksInVector = 1;
using Samples = int16x8_t;
using Sums = int32x4_t;

inline Sums no_sums() { return vdupq_n_s32(0); }
inline Samples repeat(const std::int16_t* chunk) { return vld1q_s16(chunk); }
inline Samples load(Blocks blocks, std::ptrdiff_t at) { return vld1q_s16(*blocks + at); }
inline Samples load(Blocks blocks, std::ptrdiff_t front, std::ptrdiff_t back) {
  return vcombine_s16(vld1_s16(*blocks + front), vld1_s16(*blocks + back));
}
inline Samples masked(Samples samples, Samples mask) { return vandq_s16(samples, mask); }
inline Sums multiply_add(Samples a, Samples b, Sums sums) {
  return vmlal_high_s16(vmlal_s16(sums, vget_low_s16(a), vget_low_s16(b)), a, b);
}
inline void store_totals(const Sums* sums, double* totals) {
  for (int i = 0; i < 4; ++i) totals[i] = vaddvq_s32(sums[i]);
}
#endif

}  // namespace pyfic::papers::PYFIC_ISA

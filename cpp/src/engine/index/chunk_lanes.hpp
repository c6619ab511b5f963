#pragma once

// For measure_kernel.cpp: vectors that hold one chunk of each of kBlocksInVector blocks, those of
// blocks[0] and blocks[4].

#include <cstddef>
#include <cstdint>

#include "base/vectors.hpp"

namespace pyfic::indexed::PYFIC_ISA {

using Blocks = const std::int16_t* const*;
using Samples = xsimd::batch<std::int16_t, Narrow>;
using Sums = xsimd::batch<std::int32_t, Narrow>;
inline constexpr int kBlocksInVector = Samples::size / 8;

#if XSIMD_WITH_SSE2
inline __m128i load_four(const std::int16_t* row) {
  return _mm_loadl_epi64(reinterpret_cast<const __m128i*>(row));
}
#endif

#if XSIMD_WITH_AVX2
inline __m128i load_eight(const std::int16_t* row) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(row));
}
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
/// Writes each block's total, given four vectors.
inline void store_totals(const Sums* sums, double* totals) {
  const __m256i all =
      _mm256_hadd_epi32(_mm256_hadd_epi32(sums[0], sums[1]), _mm256_hadd_epi32(sums[2], sums[3]));
#if XSIMD_WITH_AVX512F
  // A load must come from one store to be forwarded.
  _mm512_store_pd(totals, _mm512_cvtepi32_pd(all));
#else
  _mm256_store_pd(totals, _mm256_cvtepi32_pd(_mm256_castsi256_si128(all)));
  _mm256_store_pd(totals + 4, _mm256_cvtepi32_pd(_mm256_extracti128_si256(all, 1)));
#endif
}

#else
inline Samples repeat(const std::int16_t* chunk) { return Samples::load_unaligned(chunk); }
inline Samples load(Blocks blocks, std::ptrdiff_t at) { return repeat(*blocks + at); }
inline Samples load(Blocks blocks, std::ptrdiff_t front, std::ptrdiff_t back) {
#if XSIMD_WITH_SSE2
  return _mm_unpacklo_epi64(load_four(*blocks + front), load_four(*blocks + back));
#else
  return vcombine_s16(vld1_s16(*blocks + front), vld1_s16(*blocks + back));
#endif
}
inline void store_totals(const Sums* sums, double* totals) {
  for (int i = 0; i < 4; ++i) totals[i] = xsimd::reduce_add(sums[i]);
}
#endif

}  // namespace pyfic::indexed::PYFIC_ISA

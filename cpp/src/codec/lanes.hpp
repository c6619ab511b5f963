#pragma once

// For kernel files only: vectors of at most 256 bits, and the operations that xsimd lacks.
// The codec's blocks are too small to fill wider ones, which would also lower the clock rate.

#include <cstdint>
#include <cstring>

#include <xsimd/xsimd.hpp>

#include "base/hints.hpp"

namespace pyfic::PYFIC_ISA {

#if XSIMD_WITH_AVX2
using Narrow = xsimd::avx2;
#else
using Narrow = xsimd::default_arch;
#endif

using Ints = xsimd::batch<std::int32_t, Narrow>;
using Floats = xsimd::batch<float, Narrow>;
using Shorts = xsimd::batch<std::int16_t, Narrow>;
inline constexpr int kLanes = Ints::size;

/// Each lane holds two 16-bit values; returns low * low + high * high.
inline Ints multiply_pairs(Ints a, Ints b) {
#if XSIMD_WITH_AVX2
  return _mm256_madd_epi16(a, b);
#elif XSIMD_WITH_SSE2
  return _mm_madd_epi16(a, b);
#else
  const int16x8_t left = vreinterpretq_s16_s32(a);
  const int16x8_t right = vreinterpretq_s16_s32(b);
  return vpaddq_s32(vmull_s16(vget_low_s16(left), vget_low_s16(right)),
                    vmull_high_s16(left, right));
#endif
}

/// (a * b + 2^14) >> 15.
inline Shorts multiply_rounded(Shorts a, Shorts b) {
#if XSIMD_WITH_AVX2
  return _mm256_mulhrs_epi16(a, b);
#elif XSIMD_WITH_SSE2
  const Shorts low = _mm_srli_epi16(_mm_mullo_epi16(a, b), 14);
  return (Shorts(_mm_mulhi_epi16(a, b)) << 1) + ((low + Shorts(1)) >> 1);
#else
  return vqrdmulhq_s16(a, b);
#endif
}

/// 2 * kLanes values as pairs.
inline Ints load_run(const std::int16_t* values) {
  return xsimd::bitwise_cast<std::int32_t>(Shorts::load_unaligned(values));
}

/// Two neighbouring 16-bit values, in every lane.
inline Ints broadcast_pair(const std::int16_t* pair) {
  std::int32_t both = 0;
  std::memcpy(&both, pair, sizeof both);
  return {both};
}

}  // namespace pyfic::PYFIC_ISA

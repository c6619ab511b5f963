#pragma once

// Vector operations on bytes that xsimd lacks, for kernel files only.

#include <cstdint>

#include <xsimd/xsimd.hpp>

namespace pyfic::PYFIC_ISA {

using Shorts = xsimd::batch<std::int16_t>;
using Bytes = xsimd::batch<std::uint8_t>;

inline Shorts as_shorts(Bytes bytes) { return xsimd::bitwise_cast<std::int16_t>(bytes); }
inline Bytes as_bytes(Shorts shorts) { return xsimd::bitwise_cast<std::uint8_t>(shorts); }
inline Shorts broadcast(std::uint32_t word) {
  return xsimd::bitwise_cast<std::int16_t>(xsimd::batch<std::uint32_t>(word));
}

/// In each lane, the two unsigned bytes of `a` times the two signed bytes of `b`, summed. The sum
/// must fit. One instruction does this on x86, at twice the rate of float multiply-adds.
inline Shorts multiply_bytes(Shorts a, Shorts b) {
#if XSIMD_WITH_AVX512BW
  return _mm512_maddubs_epi16(a, b);
#elif XSIMD_WITH_AVX2
  return _mm256_maddubs_epi16(a, b);
#else
  const Shorts low_byte(0xFF);
  return (a & low_byte) * ((b << 8) >> 8) + ((a >> 8) & low_byte) * (b >> 8);
#endif
}

/// max(a - b, 0). xsimd's ssub takes two instructions for this.
inline Bytes excess(Bytes a, Bytes b) {
#if XSIMD_WITH_AVX512BW
  return _mm512_subs_epu8(a, b);
#elif XSIMD_WITH_AVX2
  return _mm256_subs_epu8(a, b);
#else
  return xsimd::ssub(a, b);
#endif
}

/// A bit for each lane in which a > b.
inline std::uint32_t lanes_above(Shorts a, Shorts b) {
#if XSIMD_WITH_AVX512BW
  return _mm512_cmpgt_epi16_mask(a, b);
#elif XSIMD_WITH_AVX2
  const __m256i above = _mm256_cmpgt_epi16(a, b);
  return _mm_movemask_epi8(
      _mm_packs_epi16(_mm256_castsi256_si128(above), _mm256_extracti128_si256(above, 1)));
#else
  return static_cast<std::uint32_t>((a > b).mask());
#endif
}

}  // namespace pyfic::PYFIC_ISA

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

/// The upper 16 bits of each product.
inline Shorts multiply_high(Shorts a, Shorts b) {
#if XSIMD_WITH_AVX512BW
  return _mm512_mulhi_epi16(a, b);
#elif XSIMD_WITH_AVX2
  return _mm256_mulhi_epi16(a, b);
#else
  const auto x = xsimd::bitwise_cast<std::int32_t>(a);
  const auto y = xsimd::bitwise_cast<std::int32_t>(b);
  const auto low = ((x << 16) >> 16) * ((y << 16) >> 16);
  return xsimd::bitwise_cast<std::int16_t>((low >> 16 & 0xFFFF) |
                                           ((x >> 16) * (y >> 16) & ~0xFFFF));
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

/// A vector of floats from as many 16-bit numbers.
inline xsimd::batch<float> widen(const std::int16_t* values) {
#if XSIMD_WITH_AVX512BW
  return _mm512_cvtepi32_ps(
      _mm512_cvtepi16_epi32(_mm256_load_si256(reinterpret_cast<const __m256i*>(values))));
#elif XSIMD_WITH_AVX2
  return _mm256_cvtepi32_ps(
      _mm256_cvtepi16_epi32(_mm_load_si128(reinterpret_cast<const __m128i*>(values))));
#else
  return xsimd::batch<float>::load_unaligned(values);
#endif
}

/// Stops the compiler from regrouping a long sum into a tree, whose branches would spill from
/// 16 registers. With 32 the tree is faster.
inline Shorts in_order(Shorts sum) {
#if defined(__GNUC__) && XSIMD_WITH_AVX2 && !XSIMD_WITH_AVX512BW
  asm("" : "+v"(sum.data));
#endif
  return sum;
}

/// Not zero if a > b in some lane.
inline std::uint32_t any_above(Shorts a, Shorts b) {
#if XSIMD_WITH_AVX512BW
  return _mm512_cmpgt_epi16_mask(a, b);
#elif XSIMD_WITH_AVX2
  return _mm256_movemask_epi8(_mm256_cmpgt_epi16(a, b));
#else
  return xsimd::any(a > b) ? 1 : 0;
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

#pragma once

// For kernel files only: the vector types, and the operations that xsimd lacks.

#include <xsimd/xsimd.hpp>

#include "base/hints.hpp"

namespace pyfic {
// Each instruction set's copies must stay apart; see dispatch.hpp.
namespace {

/// The widest vectors.
using Bytes = xsimd::batch<std::uint8_t>;
using Shorts = xsimd::batch<std::int16_t>;
using Ints = xsimd::batch<std::int32_t>;
using Words = xsimd::batch<std::uint64_t>;
using Floats = xsimd::batch<float>;
using Doubles = xsimd::batch<double>;
inline constexpr int kFloats = Floats::size;
inline constexpr int kDoubles = Doubles::size;

/// Vectors of at most 256 bits, for blocks that are too small to fill wider ones.
#if XSIMD_WITH_AVX2
using Slim = xsimd::avx2;
#else
using Slim = xsimd::default_arch;
#endif

/// The x86 intrinsic of this name for the widest vectors.
#if XSIMD_WITH_AVX512BW
#define PYFIC_X86(name) _mm512_##name
#elif XSIMD_WITH_AVX2
#define PYFIC_X86(name) _mm256_##name
#else
#define PYFIC_X86(name) _mm_##name
#endif

inline constexpr std::int32_t kLaneNumbers[] = {0, 1, 2,  3,  4,  5,  6,  7,
                                                8, 9, 10, 11, 12, 13, 14, 15};

/// One of the vectors that make up a row, which is any struct with an aligned array `lanes`.
template <class Row>
auto vector_of(const Row& row, int vector) {
  using Batch = xsimd::batch<std::remove_cvref_t<decltype(row.lanes[0])>>;
  return Batch::load_aligned(row.lanes + vector * int{Batch::size});
}

template <class Row, class Batch>
void set_vector(Row& row, int vector, Batch values) {
  values.store_aligned(row.lanes + vector * int{Batch::size});
}

/// Four bytes from anywhere, such as two neighbouring 16-bit values.
inline std::int32_t word_at(const void* bytes) {
  std::int32_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

/// a[2i] * b[2i] + a[2i + 1] * b[2i + 1].
template <class Arch>
xsimd::batch<std::int32_t, Arch> multiply_pairs(xsimd::batch<std::int16_t, Arch> a,
                                                xsimd::batch<std::int16_t, Arch> b) {
#if XSIMD_WITH_SSE2
  if constexpr (sizeof a == 64) {
    return _mm512_madd_epi16(a, b);
  } else if constexpr (sizeof a == 32) {
    return _mm256_madd_epi16(a, b);
  } else {
    return _mm_madd_epi16(a, b);
  }
#else
  return vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b));
#endif
}

/// The same, where each lane holds two 16-bit values.
template <class Arch>
xsimd::batch<std::int32_t, Arch> multiply_pairs(xsimd::batch<std::int32_t, Arch> a,
                                                xsimd::batch<std::int32_t, Arch> b) {
  return multiply_pairs(xsimd::bitwise_cast<std::int16_t>(a), xsimd::bitwise_cast<std::int16_t>(b));
}

/// The products of a block, whose rows are padded to whole pairs, with a vector of neighbouring
/// blocks in each of kRows rows of a plane. A word of the plane holds a sample and the one `tap`
/// after it, which is also how far apart a block's rows are.
template <int kRows>
void multiply_windows(const std::int16_t* block, int height, int width, const std::uint32_t* plane,
                      std::ptrdiff_t stride, int tap, Ints* products) {
  unroll<kRows>([&](int i) { products[i] = Ints(0); });
  for (int y = 0; y < height; ++y, plane += tap * stride) {
    const auto* pairs = reinterpret_cast<const std::int32_t*>(plane);
    for (int x = 0; x < width; x += 2, block += 2, pairs += 2 * tap) {
      const Ints own(word_at(block));
      unroll<kRows>([&](int i) {
        products[i] += multiply_pairs(Ints::load_unaligned(pairs + i * stride), own);
      });
    }
  }
}

/// (a * b + 2^14) >> 15.
inline xsimd::batch<std::int16_t, Slim> multiply_rounded(xsimd::batch<std::int16_t, Slim> a,
                                                         xsimd::batch<std::int16_t, Slim> b) {
#if XSIMD_WITH_AVX2
  return _mm256_mulhrs_epi16(a, b);
#elif XSIMD_WITH_SSE2
  const Shorts low = _mm_srli_epi16(_mm_mullo_epi16(a, b), 14);
  return (Shorts(_mm_mulhi_epi16(a, b)) << 1) + ((low + Shorts(1)) >> 1);
#else
  return vqrdmulhq_s16(a, b);
#endif
}

/// Stops the compiler from regrouping a long sum into a tree, whose branches would spill from
/// 16 registers. The widest vectors come with 32, and there the tree is faster.
template <class Batch>
Batch in_order(Batch sum) {
#if defined(__GNUC__) && XSIMD_WITH_SSE2
  if constexpr (sizeof sum < 64) asm("" : "+x"(sum.data));
#endif
  return sum;
}

/// Keeps a loop's running sum in one register. GCC would copy it to another on every turn.
template <class Batch>
Batch in_register(Batch sum) {
#if defined(__GNUC__) && XSIMD_WITH_SSE2
  asm("" : "+v"(sum.data));
#endif
  return sum;
}

/// The sum of absolute differences of the bytes in each word.
inline Words differences(Words a, Words b) {
#if XSIMD_WITH_SSE2
  return PYFIC_X86(sad_epu8)(a, b);
#else
  return vpaddlq_u32(
      vpaddlq_u16(vpaddlq_u8(vabdq_u8(vreinterpretq_u8_u64(a), vreinterpretq_u8_u64(b)))));
#endif
}

inline Shorts as_shorts(Bytes bytes) { return xsimd::bitwise_cast<std::int16_t>(bytes); }
inline Bytes as_bytes(Shorts shorts) { return xsimd::bitwise_cast<std::uint8_t>(shorts); }
inline Shorts broadcast(std::uint32_t word) {
  return xsimd::bitwise_cast<std::int16_t>(xsimd::batch<std::uint32_t>(word));
}

/// In each lane, the two unsigned bytes of `a` times the two signed bytes of `b`, summed. The sum
/// must fit. One instruction does this on x86, at twice the rate of float multiply-adds.
inline Shorts multiply_bytes(Shorts a, Shorts b) {
#if XSIMD_WITH_AVX2
  return PYFIC_X86(maddubs_epi16)(a, b);
#else
  const Shorts low_byte(0xFF);
  return (a & low_byte) * ((b << 8) >> 8) + ((a >> 8) & low_byte) * (b >> 8);
#endif
}

/// The upper 16 bits of each product.
inline Shorts multiply_high(Shorts a, Shorts b) {
#if XSIMD_WITH_SSE2
  return PYFIC_X86(mulhi_epi16)(a, b);
#else
  return vuzp2q_s16(vreinterpretq_s16_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b))),
                    vreinterpretq_s16_s32(vmull_high_s16(a, b)));
#endif
}

/// max(a - b, 0). xsimd's ssub takes two instructions for this.
inline Bytes excess(Bytes a, Bytes b) {
#if XSIMD_WITH_AVX2
  return PYFIC_X86(subs_epu8)(a, b);
#else
  return xsimd::ssub(a, b);
#endif
}

/// Each 128 bits of the vector from the next of `rows`, `offset` samples on.
inline Ints load_quarters(const std::int16_t* const* rows, std::ptrdiff_t step,
                          std::ptrdiff_t offset) {
#if XSIMD_WITH_AVX2
  const auto quarter = [&](int i) {
    return _mm_loadu_si128(reinterpret_cast<const __m128i*>(rows[i * step] + offset));
  };
#endif
#if XSIMD_WITH_AVX512BW
  const __m512i half = _mm512_castsi256_si512(_mm256_set_m128i(quarter(1), quarter(0)));
  return _mm512_inserti32x4(_mm512_inserti32x4(half, quarter(2), 2), quarter(3), 3);
#elif XSIMD_WITH_AVX2
  return _mm256_set_m128i(quarter(1), quarter(0));
#else
  return xsimd::bitwise_cast<std::int32_t>(Shorts::load_unaligned(rows[0 * step] + offset));
#endif
}

/// Within each 128 bits, the lower or the upper halves of `a` and `b`, interleaved.
inline Ints zip_quarters(Ints a, Ints b, bool is_upper) {
#if XSIMD_WITH_AVX2
  return is_upper ? PYFIC_X86(unpackhi_epi32)(a, b) : PYFIC_X86(unpacklo_epi32)(a, b);
#else
  return is_upper ? xsimd::zip_hi(a, b) : xsimd::zip_lo(a, b);
#endif
}

/// Adds 1 to the lanes in which `condition` holds.
template <class Batch>
Batch count_if(typename Batch::batch_bool_type condition, Batch counts) {
#if XSIMD_WITH_AVX512F
  if constexpr (Batch::size == 8) {
    return in_register(Batch(_mm512_mask_add_pd(counts, condition, counts, Batch(1))));
  } else {
    return in_register(Batch(_mm512_mask_add_epi32(counts, condition, counts, Batch(1))));
  }
#else
  return counts + xsimd::select(condition, Batch(1), Batch(0));
#endif
}

/// 1 / sqrt(x), to eight digits at least. Instruction sets differ in the rest.
inline Doubles inverse_root(Doubles x) {
#if XSIMD_WITH_AVX512F
  const Doubles guess = _mm512_rsqrt14_pd(x);
  return guess * (1.5 - 0.5 * x * guess * guess);
#else
  return 1 / xsimd::sqrt(x);
#endif
}

/// kFloats samples, widened.
inline Ints load_ints(const std::int16_t* samples) {
#if XSIMD_WITH_AVX512F
  return _mm512_cvtepi16_epi32(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(samples)));
#elif XSIMD_WITH_AVX2
  return _mm256_cvtepi16_epi32(_mm_loadu_si128(reinterpret_cast<const __m128i*>(samples)));
#else
  return Ints::load_unaligned(samples);
#endif
}

// kDoubles numbers, as doubles.

inline Doubles load_doubles(const double* numbers) { return Doubles::load_unaligned(numbers); }

inline Doubles load_doubles(const float* floats) {
#if XSIMD_WITH_AVX512F
  return _mm512_cvtps_pd(_mm256_loadu_ps(floats));
#elif XSIMD_WITH_AVX2
  return _mm256_cvtps_pd(_mm_loadu_ps(floats));
#else
  return Doubles(double{floats[0]}, double{floats[1]});
#endif
}

inline Doubles load_doubles(const std::int32_t* integers) {
#if XSIMD_WITH_AVX512F
  return _mm512_cvtepi32_pd(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(integers)));
#elif XSIMD_WITH_AVX2
  return _mm256_cvtepi32_pd(_mm_loadu_si128(reinterpret_cast<const __m128i*>(integers)));
#elif XSIMD_WITH_SSE2
  return _mm_cvtepi32_pd(_mm_loadl_epi64(reinterpret_cast<const __m128i*>(integers)));
#else
  return vcvtq_f64_s64(vmovl_s32(vld1_s32(integers)));
#endif
}

inline Doubles load_doubles(const std::uint16_t* integers) {
  return Doubles::load_unaligned(integers);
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

}  // namespace
}  // namespace pyfic

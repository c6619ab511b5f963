#include "codec/syntax/cosines.hpp"

#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

/// Clips to 16 bits.
void store_narrowed(SlimInts values, std::int16_t* target) {
#if XSIMD_WITH_AVX2
  _mm_storeu_si128(
      reinterpret_cast<__m128i*>(target),
      _mm_packs_epi32(_mm256_castsi256_si128(values), _mm256_extracti128_si256(values, 1)));
#elif XSIMD_WITH_SSE2
  _mm_storel_epi64(reinterpret_cast<__m128i*>(target), _mm_packs_epi32(values, values));
#else
  vst1_s16(target, vqmovn_s32(values));
#endif
}

}  // namespace

void transform_border(const Mark* sums, int log, int mean, const CosineBasis& basis,
                      std::int16_t* spectrum) {
  const int count = 1 << log;
  std::int16_t pixels[kRootSide];
  for (int i = 0; i < count; ++i) {
    const auto its_mean =
        static_cast<std::uint32_t>((sums[i + 1].means >> 32) - (sums[i].means >> 32));
    pixels[i] = static_cast<std::int16_t>((static_cast<int>(its_mean) - mean) >> kMeanShift);
  }
  for (int k = 0; k < kPredictedTerms || (k < count && k < kMostTerms); k += kLanes) {
    SlimInts sum(256 << log);
    for (int i = 0; i < count; i += 2)
      sum += multiply_pairs(SlimInts(word_at(pixels + i)),
                            SlimInts::load_aligned(basis.by_pixel[i / 2] + k));
    store_narrowed(sum >> (9 + log), spectrum + k);
  }
}

PYFIC_FLATTEN void sum_cosines(const Amplitudes& amplitudes, int height, int width,
                               const CosineBasis& down, const CosineBasis& across, Sample* detail,
                               std::ptrdiff_t stride) {
  const int row_pairs = (amplitudes.used[kY] + 3) / 4 * 2;
  const int columns = amplitudes.used[kX];
  for (int x = 0; x < width; x += kLanes) {
    // Rows of one parity share a word, since the lower half of a leaf only negates the odd ones.
    SlimInts rows[kMostTerms / 2];
    for (int pair = 0; pair < row_pairs; ++pair) {
      const std::int16_t* terms = amplitudes.values + (2 * pair - pair % 2) * kTermStride;
      SlimInts low(1 << 10);
      SlimInts high(1 << 10);
      for (int v = 0; v < columns; v += 2) {
        const SlimInts basis = SlimInts::load_aligned(across.by_frequency[v / 2] + x);
        low += multiply_pairs(SlimInts(word_at(terms + v)), basis);
        high += multiply_pairs(SlimInts(word_at(terms + 2 * kTermStride + v)), basis);
      }
      const auto clipped = [](SlimInts sum) {
        return xsimd::clip(sum >> 11, SlimInts(-32768), SlimInts(32767));
      };
      rows[pair] = (clipped(low) & SlimInts(0xFFFF)) | clipped(high) << 16;
    }
    for (int y = 0; y < height / 2; ++y) {
      SlimInts even(1 << 12);
      SlimInts odd(0);
      for (int pair = 0; pair < row_pairs; pair += 2) {
        even += multiply_pairs(SlimInts(down.by_parity[y][pair]), rows[pair]);
        odd += multiply_pairs(SlimInts(down.by_parity[y][pair + 1]), rows[pair + 1]);
      }
      store_narrowed((even + odd) >> 13, detail + y * stride + x);
      store_narrowed((even - odd) >> 13, detail + (height - 1 - y) * stride + x);
    }
  }
}

}  // namespace pyfic::codec::PYFIC_ISA

#include <xsimd/xsimd.hpp>

#include "fft/radix2.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

constexpr int kVectorRegisters = XSIMD_WITH_AVX512F || XSIMD_WITH_NEON64 ? 32 : 16;

template <class Number>
struct VectorLanes {
  using Real = Number;
  using Vector = xsimd::batch<Real>;
  static constexpr int kCount = Vector::size;
  static constexpr int kStages = kVectorRegisters == 32 ? 3 : 2;

  static Vector fma(Vector a, Vector b, Vector c) { return xsimd::fma(a, b, c); }
  static Vector fnma(Vector a, Vector b, Vector c) { return xsimd::fnma(a, b, c); }
  static Vector fms(Vector a, Vector b, Vector c) { return xsimd::fms(a, b, c); }

#if XSIMD_WITH_AVX512F
  /// xsimd transposes these through memory, a number at a time. Interleaving the first half of the
  /// rows with the second rotates the bits of (row, column) by one, so log2(kCount) rounds do it.
  static void transpose(Vector* square) {
    unroll<kCount == 16 ? 4 : 3>([&](int) {
      Vector mixed[kCount];
      unroll<kCount>(
          [&](int i) { mixed[i] = interleave(square[i / 2], square[(i + kCount) / 2], i % 2); });
      unroll<kCount>([&](int i) { square[i] = mixed[i]; });
    });
  }

  static Vector interleave(Vector a, Vector b, int half) {
    if constexpr (kCount == 16) {
      const __m512i low = _mm512_setr_epi32(0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
      return _mm512_permutex2var_ps(a, _mm512_add_epi32(low, _mm512_set1_epi32(8 * half)), b);
    } else {
      const __m512i low = _mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11);
      return _mm512_permutex2var_pd(a, _mm512_add_epi64(low, _mm512_set1_epi64(4 * half)), b);
    }
  }
#else
  static void transpose(Vector* square) { xsimd::transpose(square, square + kCount); }
#endif
};

}  // namespace

int vector_bytes() { return sizeof(xsimd::batch<float>); }

template <class Real>
void run_radix2(const Radix2Plan<Real>& plan, const Operands<Real>& operands) {
  Radix2<VectorLanes<Real>> transform(plan, operands.work);
  if (operands.image_spectrum == nullptr) {
    transform.forward(operands.block, operands.result);
  } else {
    transform.correlate(operands);
  }
}

template void run_radix2(const Radix2Plan<float>&, const Operands<float>&);
template void run_radix2(const Radix2Plan<double>&, const Operands<double>&);

}  // namespace pyfic::PYFIC_ISA

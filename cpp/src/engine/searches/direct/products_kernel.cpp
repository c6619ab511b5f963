#include <xsimd/xsimd.hpp>

#include "base/hints.hpp"
#include "engine/searches/direct/products.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

/// Sums for kBlocks blocks at kVectors vectors of positions stay in registers over all the taps.
template <int kBlocks, int kVectors, class Real>
PYFIC_FLATTEN void multiply_blocks(const DirectProducts<Real>& products, std::size_t first_block) {
  using Batch = xsimd::batch<Real>;
  const std::size_t taps = products.taps;
  const Real* weights = products.weights + first_block * taps;
  Real* result = products.result + first_block * products.count;
  for (std::size_t first = 0; first < products.count; first += kVectors * Batch::size) {
    Batch sums[kBlocks][kVectors];
    unroll<kBlocks * kVectors>([&](int i) { sums[i / kVectors][i % kVectors] = Batch(0); });
    for (std::size_t tap = 0; tap < taps; ++tap) {
      const Real* source = products.samples + products.offsets[tap] + first;
      Batch samples[kVectors];
      unroll<kVectors>(
          [&](int v) { samples[v] = Batch::load_unaligned(source + v * Batch::size); });
      unroll<kBlocks>([&](int block) {
        const Batch weight(weights[block * taps + tap]);
        unroll<kVectors>(
            [&](int v) { sums[block][v] = xsimd::fma(weight, samples[v], sums[block][v]); });
      });
    }
    unroll<kBlocks * kVectors>([&](int i) {
      sums[i / kVectors][i % kVectors].store_unaligned(result + i / kVectors * products.count +
                                                       first + i % kVectors * Batch::size);
    });
  }
}

}  // namespace

template <class Real>
void multiply_directly(const DirectProducts<Real>& products) {
  constexpr bool kIsWidest = sizeof(xsimd::batch<Real>) == 64;  // Those have 32 registers, too.
  int block = 0;
  for (; block + kBlocksAtOnce <= products.blocks; block += kBlocksAtOnce) {
    multiply_blocks<kBlocksAtOnce, kIsWidest ? 4 : 2>(products, block);
  }
  for (; block < products.blocks; ++block) multiply_blocks<1, kIsWidest ? 4 : 8>(products, block);
}

template void multiply_directly(const DirectProducts<float>&);
template void multiply_directly(const DirectProducts<double>&);

}  // namespace pyfic::PYFIC_ISA

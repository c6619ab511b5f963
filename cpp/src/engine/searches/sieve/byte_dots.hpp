#pragma once

// For sift_kernel.cpp only: a stage's products by ARM64's sdot, which some of those CPUs lack.

#include "base/dispatch.hpp"
#include "base/vectors.hpp"
#include "engine/searches/sieve/layout.hpp"

namespace pyfic::PYFIC_ISA {

#if XSIMD_WITH_NEON64

/// A stage with four coefficients of a domain side by side, as sdot takes them.
class ByteDots {
 public:
  static bool is_chosen() { return instruction_set_index() > 0; }

  void load(const Stage& stage) {
    for (int lane = 0; lane < kLeafLanes; lane += 8) {
      unroll<kStagePairs / 2>([&](int quad) {
        const int16x8_t front = vld1q_s16(stage.pairs[2 * quad].lanes + lane);
        const int16x8_t back = vld1q_s16(stage.pairs[2 * quad + 1].lanes + lane);
        quads_[lane / 4][quad] = vzip1q_s16(front, back);
        quads_[lane / 4 + 1][quad] = vzip2q_s16(front, back);
      });
    }
  }

  /// Takes a query's doubled pairs. Its bytes become signed, so the products need no bias. Only
  /// this function is compiled for sdot, which spares the build a second set of kernels.
#if !defined(__ARM_FEATURE_DOTPROD) && defined(__clang__)
  [[gnu::target("dotprod"), gnu::noinline]]
#elif !defined(__ARM_FEATURE_DOTPROD)
  [[gnu::target("arch=armv8.2-a+dotprod"), gnu::noinline]]
#endif
  void multiply(const std::uint32_t* pairs, Row& products) const {
    const uint16x8_t bytes =
        vcombine_u16(vmovn_u32(vld1q_u32(pairs)), vmovn_u32(vld1q_u32(pairs + 4)));
    const uint8x16_t range = vsubq_u8(vreinterpretq_u8_u16(bytes), vdupq_n_u8(kRangeUnit));
#pragma GCC unroll 8
    for (int lane = 0; lane < kLeafLanes; lane += 8) {
      int32x4_t sums[2] = {};
#pragma GCC unroll 2
      for (int half = 0; half < 2; ++half) {
        const int16x8_t* quads = quads_[lane / 4 + half];
        // Older compilers declare the intrinsic only if the whole file may use it.
        asm("sdot %0.4s, %2.16b, %1.4b[0]\n sdot %0.4s, %3.16b, %1.4b[1]\n"
            "sdot %0.4s, %4.16b, %1.4b[2]\n sdot %0.4s, %5.16b, %1.4b[3]"
            : "+&w"(sums[half])
            : "w"(range), "w"(quads[0]), "w"(quads[1]), "w"(quads[2]), "w"(quads[3]));
      }
      vst1q_s16(products.lanes + lane, vmovn_high_s32(vmovn_s32(sums[0]), sums[1]));
    }
  }

 private:
  static_assert(kStagePairs == 8);
  int16x8_t quads_[kLeafLanes / 4][kStagePairs / 2];
};

#else

struct ByteDots {
  static constexpr bool is_chosen() { return false; }
  static void load(const Stage& /*stage*/) {}
  static void multiply(const std::uint32_t* /*pairs*/, Row& /*products*/) {}
};

#endif

}  // namespace pyfic::PYFIC_ISA

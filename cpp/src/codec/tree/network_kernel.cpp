#include <atomic>

#include "codec/lanes.hpp"
#include "codec/tree/network.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

using namespace codec;
using Quad = xsimd::make_sized_batch_t<std::int32_t, 4>;
using Duo = xsimd::batch<std::uint64_t, Quad::arch_type>;

Quad load(const Mark& mark) {
  return Quad::load_aligned(reinterpret_cast<const std::int32_t*>(mark.words));
}

/// 64 times: the border's second half's mean less its first's, its mean, and its traits.
PYFIC_INLINE Quad describe(const Mark* sums, int log) {
  alignas(16) static constexpr std::int32_t kKept[2][4] = {{0, -1, -1, -1}, {-1, -1, -1, -1}};
  const int side = 1 << log;
  const Quad start = load(sums[0]);
  const Quad half = (load(sums[side >> 1]) - start) & Quad(-1, 0, 0, 0);
  return ((load(sums[side]) - start - half - half) << (kMaxLog - log)) &
         Quad::load_aligned(kKept[log > 0 ? 1 : 0]);
}

/// 32 log2(value) plus a constant, linear between powers of two. Values are below 2^24, so the
/// conversion is exact and the float's bits serve as integer arithmetic.
Quad logarithm(Quad value) {
  return xsimd::bitwise_cast<std::int32_t>(xsimd::to_float(value)) >> 18;
}

template <int Count>
void accumulate(Ints (&sums)[Count], std::int32_t pair, const std::int32_t* weights) {
  for (int i = 0; i < Count; ++i) {
    sums[i] += multiply_pairs(Ints(pair), Ints::load_aligned(weights + i * kLanes));
#if defined(__GNUC__) && XSIMD_WITH_SSE2
    // Left free, GCC reorders these sums and runs out of registers.
    asm("" : "+x"(sums[i].data));
#endif
  }
}

/// Broadcasts from memory are free; this keeps compilers from turning them into shuffles.
void settle_stores() { std::atomic_signal_fence(std::memory_order_seq_cst); }

}  // namespace

void judge(const Node& node, const Mark* left, const Mark* top, int step, Verdict& verdict) {
  constexpr int kHiddenVectors = kHidden / kLanes;
  constexpr int kOutputVectors = kOutputs / kLanes;
  const int* const log = node.block.log.data();

  const auto down = xsimd::bitwise_cast<std::uint64_t>(describe(left, log[kY]));
  const auto across = xsimd::bitwise_cast<std::uint64_t>(describe(top, log[kX]));
  xsimd::bitwise_cast<std::int32_t>(xsimd::zip_hi(down, across))
      .store_aligned(verdict.border_traits);
  const Quad mean(node.mean);
  const Quad gradients[] = {
      (xsimd::bitwise_cast<std::int32_t>(xsimd::zip_lo(down, across)) >> kMaxLog) -
          (mean & Quad(0, -1, 0, -1)),
      xsimd::bitwise_cast<std::int32_t>(
          xsimd::zip_lo(Duo(node.beyond_means[kY]), Duo(node.beyond_means[kX]))) -
          mean};

  // Negating the picture changes nothing, so the network sees only one of the two.
  const auto everywhere = [&]<unsigned Lane>() {
    return xsimd::swizzle(
        gradients[0], xsimd::batch_constant<unsigned, Quad::arch_type, Lane, Lane, Lane, Lane>());
  };
  const Quad flip = everywhere.operator()<1>() + everywhere.operator()<3>();
  const Quad half_step(step >> 1);
  // The outputs' room serves for the inputs and the hidden units first.
  std::int32_t* const scratch = verdict.outputs;
  for (int half = 0; half < 2; ++half) {
    const Quad size = logarithm(xsimd::abs(gradients[half]) + half_step) - logarithm(half_step);
    const Quad negate = (gradients[half] ^ flip) >> 31;
    (size | (((size ^ negate) - negate) << 16)).store_aligned(scratch + 4 * half);
    gradients[half].store_aligned(verdict.gradients + 4 * half);
  }
  settle_stores();

  Ints hidden[kHiddenVectors];
  const std::int32_t* shape_bias = kNetwork.shape_bias[log[kY] * (kMaxLog + 1) + log[kX]];
  for (int i = 0; i < kHiddenVectors; ++i) {
    hidden[i] = Ints::load_aligned(shape_bias + i * kLanes) +
                Ints::load_aligned(kNetwork.path_bias[node.path] + i * kLanes);
  }
  accumulate(hidden, node.origin, kNetwork.first[14]);
  for (int i = 0; i < 2; ++i) accumulate(hidden, node.beyond_shapes[i], kNetwork.first[12 + i]);
  for (int i = 0; i < 4; ++i) accumulate(hidden, verdict.border_traits[i], kNetwork.first[8 + i]);
  for (int i = kGradients - 1; i >= 0; --i) accumulate(hidden, scratch[i], kNetwork.first[i]);

  const auto rectify = [](Ints sum) { return xsimd::clip(sum >> 6, Ints(0), Ints(8191)); };
  for (int i = 0; i < kHiddenVectors / 2; ++i)
    (rectify(hidden[i]) | (rectify(hidden[i + kHiddenVectors / 2]) << 16))
        .store_aligned(scratch + i * kLanes);
  settle_stores();

  Ints sums[kOutputVectors];
  for (int i = 0; i < kOutputVectors; ++i)
    sums[i] = Ints::load_aligned(kNetwork.output_bias + i * kLanes);
  for (int i = 0; i < kHidden / 2; ++i) accumulate(sums, scratch[i], kNetwork.second[i]);
  for (int i = 0; i < kOutputVectors; ++i) {
    const Ints output = i * kLanes < kGuesses
                            ? xsimd::clip(sums[i] >> 14, Ints(-kMaxGuess), Ints(kMaxGuess))
                            : sums[i] >> 8;
    output.store_aligned(verdict.outputs + i * kLanes);
  }
}

}  // namespace pyfic::PYFIC_ISA

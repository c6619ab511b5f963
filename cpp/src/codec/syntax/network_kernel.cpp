#include <atomic>

#include "codec/syntax/lanes.hpp"
#include "codec/syntax/network.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

using Quad = xsimd::make_sized_batch_t<std::int32_t, 4>;
using Duo = xsimd::batch<std::uint64_t, Quad::arch_type>;

Quad load(const Mark& mark) {
  return Quad::load_aligned(reinterpret_cast<const std::int32_t*>(&mark));
}

/// 64 times: the border's second half's mean less its first's, its mean, and its traits.
PYFIC_INLINE Quad describe(const Mark* sums, int log) {
  struct alignas(16) BorderLayout {
    /// A border of one pixel has no slope.
    std::int32_t kept[4];
    std::ptrdiff_t middle;
    std::ptrdiff_t end;
  };
  static constexpr BorderLayout kByLog[] = {{{0, -1, -1, -1}, 0, 1},   {{-1, -1, -1, -1}, 1, 2},
                                            {{-1, -1, -1, -1}, 2, 4},  {{-1, -1, -1, -1}, 4, 8},
                                            {{-1, -1, -1, -1}, 8, 16}, {{-1, -1, -1, -1}, 16, 32},
                                            {{-1, -1, -1, -1}, 32, 64}};
  const BorderLayout& border = kByLog[log];
  const Quad start = load(sums[0]);
  const Quad half = (load(sums[border.middle]) - start) & Quad(-1, 0, 0, 0);
  return ((load(sums[border.end]) - start - half - half) << (kMaxLog - log)) &
         Quad::load_aligned(border.kept);
}

/// The nth vector of eight values.
SlimInts part_of(const Quad (&halves)[2], [[maybe_unused]] int n) {
#if XSIMD_WITH_AVX2
  return _mm256_set_m128i(halves[1], halves[0]);
#else
  return halves[n];
#endif
}

/// 32 log2(value) plus a constant, linear between powers of two. Values are below 2^24, so the
/// conversion is exact and the float's bits serve as integer arithmetic.
SlimInts logarithm(SlimInts value) {
  return xsimd::bitwise_cast<std::int32_t>(xsimd::to_float(value)) >> 18;
}

/// Adds to `sum` the weighted words of `pairs`, whose rows of weights are `Stride` apart.
template <int Count, int Stride>
PYFIC_INLINE SlimInts accumulate(SlimInts sum, const std::int32_t* pairs,
                                 const std::int32_t* weights) {
  unroll<Count>([&](int i) {
    sum = in_order(
        sum + multiply_pairs(SlimInts(pairs[i]), SlimInts::load_aligned(weights + i * Stride)));
  });
  return sum;
}

/// Broadcasts from memory are free; this keeps compilers from turning them into shuffles.
void settle_stores() { std::atomic_signal_fence(std::memory_order_seq_cst); }

}  // namespace

PYFIC_FLATTEN void infer(const PackedNetwork& network, const Node& node, const Mark* left,
                         const Mark* top, int step, Inference& inference) {
  const int* const log = node.block.log.data();

  const auto down = xsimd::bitwise_cast<std::uint64_t>(describe(left, log[kY]));
  const auto across = xsimd::bitwise_cast<std::uint64_t>(describe(top, log[kX]));
  xsimd::bitwise_cast<std::int32_t>(xsimd::zip_hi(down, across))
      .store_aligned(inference.border_traits);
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
  const Quad levels = everywhere.operator()<1>() + everywhere.operator()<3>();
  const SlimInts flip = part_of({levels, levels}, 0);
  const SlimInts half_step(step >> 1);
  for (int i = 0; i < kGradients / kLanes; ++i) {
    const SlimInts gradient = part_of(gradients, i);
    const SlimInts size = logarithm(xsimd::abs(gradient) + half_step) - logarithm(half_step);
    const SlimInts negate = (gradient ^ flip) >> 31;
    (size | (((size ^ negate) - negate) << 16)).store_aligned(inference.companded + i * kLanes);
    gradient.store_aligned(inference.gradients + i * kLanes);
  }
  settle_stores();

  const std::int32_t* shape_bias = network.shape_bias[log[kY] * (kMaxLog + 1) + log[kX]];
  const auto hidden = [&](int unit) {
    const std::int32_t* weights = &network.first[0][0] + unit;
    SlimInts sum = SlimInts::load_aligned(shape_bias + unit) +
                   SlimInts::load_aligned(network.path_bias[node.path] + unit);
    // What is ready first comes first.
    sum = accumulate<1, kHidden>(sum, &node.origin, weights + 14 * kHidden);
    sum = accumulate<2, kHidden>(sum, node.beyond_shapes, weights + 12 * kHidden);
    sum = accumulate<4, kHidden>(sum, inference.border_traits, weights + 8 * kHidden);
    sum = accumulate<kGradients, kHidden>(sum, inference.companded, weights);
    return xsimd::clip(sum >> 6, SlimInts(0), SlimInts(network.max_hidden));
  };
  unroll<kHidden / 2 / kLanes>([&](int vector) {
    const int unit = vector * kLanes;
    (hidden(unit) | (hidden(unit + kHidden / 2) << 16)).store_aligned(inference.hidden + unit);
  });
  settle_stores();

  unroll<kOutputs / kLanes>([&](int vector) {
    const int i = vector * kLanes;
    const SlimInts sum =
        accumulate<kHidden / 2, kOutputs>(SlimInts::load_aligned(network.output_bias + i),
                                          inference.hidden, &network.second[0][0] + i);
    const SlimInts output = i < kGuesses ? xsimd::clip(sum >> 14, SlimInts(network.least_guess),
                                                       SlimInts(network.max_guess))
                                         : sum >> 8;
    output.store_aligned(inference.outputs + i);
  });
}

}  // namespace pyfic::codec::PYFIC_ISA

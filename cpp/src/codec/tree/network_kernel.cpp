#include "codec/lanes.hpp"
#include "codec/tree/network.hpp"

namespace pyfic::PYFIC_ISA {
namespace {

using namespace codec;

/// 32 log2(value) plus a constant, linear between powers of two. Values are below 2^24, so the
/// conversion is exact and the float's bits serve as integer arithmetic.
Ints logarithm(Ints value) {
  return xsimd::bitwise_cast<std::int32_t>(xsimd::to_float(value)) >> 18;
}

template <int Count>
void accumulate(Ints (&sums)[Count], Ints inputs, const std::int32_t* weights) {
  for (int i = 0; i < Count; ++i)
    sums[i] += multiply_pairs(inputs, Ints::load_aligned(weights + i * kLanes));
}

}  // namespace

void run_network(const Features& features, Outputs& outputs) {
  constexpr int kHiddenVectors = kHidden / kLanes;
  constexpr int kOutputVectors = kOutputs / kLanes;

  // Negating the picture changes nothing, so the network sees only one of the two.
  const Ints flip((features.gradients[1] + features.gradients[5]) >> 31);
  const Ints half_step(features.half_step);
  alignas(32) std::int32_t companded[kGradients];
  for (int i = 0; i < kGradients; i += kLanes) {
    const Ints gradient = Ints::load_unaligned(features.gradients + i);
    const Ints size = logarithm(xsimd::abs(gradient) + half_step) - logarithm(half_step);
    const Ints negate = (gradient >> 31) ^ flip;
    (size | (((size ^ negate) - negate) << 16)).store_aligned(companded + i);
  }

  Ints hidden[kHiddenVectors];
  for (int i = 0; i < kHiddenVectors; ++i) {
    hidden[i] = Ints::load_aligned(kNetwork.shape_bias[features.shape] + i * kLanes) +
                Ints::load_aligned(kNetwork.path_bias[features.path] + i * kLanes);
  }
  for (int pair = 0; pair < kTraits / 2; ++pair)
    accumulate(hidden, broadcast_pair(features.traits + 2 * pair),
               kNetwork.first[kGradients + pair]);
  for (int pair = 0; pair < kGradients; ++pair)
    accumulate(hidden, Ints(companded[pair]), kNetwork.first[pair]);

  alignas(32) std::int32_t active[kHidden / 2];
  const auto rectify = [](Ints sum) { return xsimd::clip(sum >> 6, Ints(0), Ints(8191)); };
  for (int i = 0; i < kHiddenVectors / 2; ++i)
    (rectify(hidden[i]) | (rectify(hidden[i + kHiddenVectors / 2]) << 16))
        .store_aligned(active + i * kLanes);

  Ints sums[kOutputVectors];
  for (int i = 0; i < kOutputVectors; ++i)
    sums[i] = Ints::load_aligned(kNetwork.output_bias + i * kLanes);
  for (int pair = 0; pair < kHidden / 2; ++pair)
    accumulate(sums, Ints(active[pair]), kNetwork.second[pair]);
  for (int i = 0; i < kOutputVectors; ++i)
    (sums[i] >> 8).store_aligned(outputs.values + i * kLanes);
}

}  // namespace pyfic::PYFIC_ISA

#include "codec/encoding/plan/shape_costs.hpp"

#include "codec/syntax/lanes.hpp"

namespace pyfic::codec::PYFIC_ISA {
namespace {

struct Halves {
  SlimFloats first;
  SlimFloats second;
};

/// Reads 2 * kLanes values that alternate `Run` first halves and `Run` second ones.
template <int Run>
Halves unzip(const float* values) {
  const SlimFloats low = SlimFloats::load_unaligned(values);
  const SlimFloats high = SlimFloats::load_unaligned(values + kLanes);
#if XSIMD_WITH_AVX2
  if constexpr (Run == 4)
    return {_mm256_permute2f128_ps(low, high, 0x20), _mm256_permute2f128_ps(low, high, 0x31)};
  const auto in_order = [](__m256 lanes) {
    return SlimFloats(_mm256_castpd_ps(_mm256_permute4x64_pd(_mm256_castps_pd(lanes), 0xD8)));
  };
  return {in_order(_mm256_shuffle_ps(low, high, Run == 1 ? 0x88 : 0x44)),
          in_order(_mm256_shuffle_ps(low, high, Run == 1 ? 0xDD : 0xEE))};
#elif XSIMD_WITH_SSE2
  return {_mm_shuffle_ps(low, high, Run == 1 ? 0x88 : 0x44),
          _mm_shuffle_ps(low, high, Run == 1 ? 0xDD : 0xEE)};
#else
  if constexpr (Run == 1) return {vuzp1q_f32(low, high), vuzp2q_f32(low, high)};
  return {vcombine_f32(vget_low_f32(low), vget_low_f32(high)),
          vcombine_f32(vget_high_f32(low), vget_high_f32(high))};
#endif
}

SlimFloats tagged(SlimFloats cost, int choice) {
  const SlimInts bits = xsimd::bitwise_cast<std::int32_t>(cost);
  return xsimd::bitwise_cast<float>((bits & SlimInts(~kChoiceMask)) | SlimInts(choice));
}

/// `halves(array, i)` gives the two halves of nodes i, i + 1, ...
template <bool IsFirst, class Read>
void cost_cuts(const ShapeJob& shared, int axis, Read halves) {
  const ShapeJob job = shared;
  const ShapeArrays from = job.halves[axis];
  const SlimFloats log_base(job.one_bits + job.step_cost / 12);
  for (int i = 0; i < job.rows * job.columns; i += kLanes) {
    const Halves sums = halves(from.sums, i);
    const Halves costs = halves(from.costs, i);
    const SlimFloats gap = xsimd::abs(sums.second - sums.first);
    SlimFloats steps = gap * job.steps_per_sum[axis];
    if (job.gains != nullptr) steps *= SlimFloats::load_unaligned(job.gains + i);
    const SlimFloats energy = steps * steps * job.step_cost;
    const SlimFloats coded = bits_of_doublings(steps, job.doubling_bits) + log_base;
    const SlimFloats cut =
        tagged(costs.first + costs.second + xsimd::min(energy + job.zero_bits, coded), axis);
    if constexpr (IsFirst) {
      const Halves errors = halves(from.errors, i);
      const SlimFloats error = errors.first + errors.second + energy;
      (sums.first + sums.second).store_unaligned(job.nodes.sums + i);
      error.store_unaligned(job.nodes.errors + i);
      if (job.gains != nullptr) {
        const Halves plain = halves(from.plain_errors, i);
        (plain.first + plain.second + gap * gap * job.error_per_square)
            .store_unaligned(job.nodes.plain_errors + i);
      }
      xsimd::min(cut, tagged(error + job.leaf_bits, kFlatChoice))
          .store_unaligned(job.nodes.costs + i);
    } else {
      xsimd::min(cut, SlimFloats::load_unaligned(job.nodes.costs + i))
          .store_unaligned(job.nodes.costs + i);
    }
  }
}

template <int Run>
constexpr auto kUnzipped = [](const float* values, int i) { return unzip<Run>(values + 2 * i); };

template <bool IsFirst>
void cost_cuts_down(const ShapeJob& job) {
  const int columns = job.columns;
  if (columns >= kLanes) {
    cost_cuts<IsFirst>(job, 0, [columns](const float* values, int i) {
      const float* first = values + i + (i & -columns);
      return Halves{SlimFloats::load_unaligned(first), SlimFloats::load_unaligned(first + columns)};
    });
  } else if (columns == 1) {
    cost_cuts<IsFirst>(job, 0, kUnzipped<1>);
  } else if (columns == 2) {
    cost_cuts<IsFirst>(job, 0, kUnzipped<2>);
  } else {
    cost_cuts<IsFirst>(job, 0, kUnzipped<4>);
  }
}

}  // namespace

void cost_shape(const ShapeJob& job) {
  if (job.first_axis == 0) {
    cost_cuts_down<true>(job);
    if (job.halves[1].sums != nullptr) cost_cuts<false>(job, 1, kUnzipped<1>);
  } else {
    cost_cuts<true>(job, 1, kUnzipped<1>);
    if (job.halves[0].sums != nullptr) cost_cuts_down<false>(job);
  }
}

}  // namespace pyfic::codec::PYFIC_ISA

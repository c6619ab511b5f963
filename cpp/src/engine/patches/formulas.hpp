#pragma once

// For kernel files only: from sums to distances.

#include "base/vectors.hpp"
#include "engine/patches/patch.hpp"

namespace pyfic::patches {
namespace {

inline constexpr int kPatchVectors = kPatchLanes / kDoubles;

/// A sum that every instruction set takes in the same order.
struct LaneSum {
  LaneSum() {
    unroll<kPatchVectors>([&](int v) { parts[v] = Doubles(0); });
  }

  [[nodiscard]] double total() const {
    alignas(64) double lanes[kPatchLanes];
    unroll<kPatchVectors>([&](int v) { parts[v].store_aligned(lanes + v * kDoubles); });
    return ((lanes[0] + lanes[4]) + (lanes[2] + lanes[6])) +
           ((lanes[1] + lanes[5]) + (lanes[3] + lanes[7]));
  }

  Doubles parts[kPatchVectors];
};

/// Rounds a distance for ranking. Rounding keeps order, so a lower bound stays a lower bound.
inline Doubles rounded(Doubles distance, const Rounding& rounding) {
  distance = (xsimd::max(distance, Doubles(0)) + rounding.grid) - rounding.grid;
  const Words bits = xsimd::bitwise_cast<std::uint64_t>(distance) + (rounding.dropped_bits + 1) / 2;
  return xsimd::bitwise_cast<double>(bits & Words(~rounding.dropped_bits));
}

/// 1 less the correlation coefficient, from a covariance and two variances, all times one factor.
inline Doubles correlation_distance(Doubles covariance, Doubles first, Doubles second) {
  const Doubles norms = xsimd::sqrt(first) * xsimd::sqrt(second);
  const auto varies = norms > Doubles(0);
  return 1 -
         xsimd::select(varies, covariance, Doubles(0)) / xsimd::select(varies, norms, Doubles(1));
}

/// Integer distances, with the ranks of the offsets from `first` on in their last bits. Those too
/// large for that all become the largest. Where there is no candidate, the sum may be anything.
inline Ints ranked_keys(Ints sums, const TieOrder& ties, int first) {
  const Ints ranks = Ints::load_aligned(ties.ranks + first);
  return xsimd::max(xsimd::min(sums, Ints(kNoRank >> ties.bits)) << ties.bits | ranks, ranks);
}

/// The candidate of such a key. Its distance is infinite if it was too large.
inline Hit hit_of(std::int32_t key, const TieOrder& ties) {
  if (key >> ties.bits == kNoRank >> ties.bits) return {kInfinity, 0, 0};
  const Hit& offset = ties.by_rank[key & ((1 << ties.bits) - 1)];
  return {static_cast<double>(key >> ties.bits), offset.dy, offset.dx};
}

}  // namespace
}  // namespace pyfic::patches

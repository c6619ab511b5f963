#include "base/vectors.hpp"
#include "engine/index/tiles.hpp"
#include "engine/searches/ann/descent.hpp"

namespace pyfic::indexed::PYFIC_ISA {

namespace {

/// Nothing is fused, so every CPU visits the same leaves.
template <int kLanes>
PYFIC_FLATTEN void fork_lanes(const Descent& descent, const Fork& fork, const Travellers from,
                              Travellers* children) {
  constexpr int kScaleVectors = (kLanes + kFloats - 1) / kFloats;
  constexpr std::ptrdiff_t kStride = kLanes < 16 ? 16 : kLanes;
  Floats inverses[kScaleVectors];
  Floats squares[kScaleVectors];
  unroll<kScaleVectors>([&](int v) {
    inverses[v] = Floats::load_aligned(descent.inverse_scales + v * kFloats);
    squares[v] = Floats::load_aligned(descent.squared_scales + v * kFloats);
  });
  const Floats low(fork.low);
  const Floats cut(fork.cut);
  const Floats high(fork.high);
  const float* coordinates = descent.points + fork.axis;
  const float* reaches = descent.reaches;
  const Travellers sides[2] = {children[0], children[1]};
  std::ptrdiff_t counts[2] = {0, 0};
  for (std::ptrdiff_t i = 0; i < from.count; ++i) {
    const std::ptrdiff_t probe = from.probes[i];
    const Floats coordinate(coordinates[probe * kTileArea]);
    Floats nearest[2];
    unroll<kScaleVectors>([&](int v) {
      const Floats value = coordinate * inverses[v];
      const Floats to_cell = value - xsimd::clip(value, low, high);
      const Floats to_cut = value - cut;
      // The far cell differs from this one along one axis only, so only that term changes.
      const Floats extra = (to_cut * to_cut - to_cell * to_cell) * squares[v];
      const Floats here = Floats::load_aligned(from.distances + i * kStride + v * kFloats);
      const Floats beyond = here + xsimd::max(extra, Floats(kBesideCell));
      const auto is_below = value < cut;
      unroll<2>([&](int side) {
        const Floats distance =
            side == 0 ? xsimd::select(is_below, here, beyond) : xsimd::select(is_below, beyond, here);
        distance.store_aligned(sides[side].distances + counts[side] * kStride + v * kFloats);
        nearest[side] = v == 0 ? distance : xsimd::min(nearest[side], distance);
      });
    });
    const Floats reach(reaches[probe]);
    unroll<2>([&](int side) {
      sides[side].probes[counts[side]] = static_cast<std::uint16_t>(probe);
      counts[side] += xsimd::any(nearest[side] < reach) ? 1 : 0;
    });
  }
  unroll<2>([&](int side) { children[side].count = static_cast<int>(counts[side]); });
}

}  // namespace

void fork_travellers(const Descent& descent, const Fork& fork, const Travellers& travellers,
                     Travellers* children) {
  if (descent.scales <= 8) return fork_lanes<8>(descent, fork, travellers, children);
  (descent.scales <= 16 ? fork_lanes<16> : fork_lanes<kMostScales>)(descent, fork, travellers, children);
}

void keep_visitors(const Descent& descent, Travellers& travellers) {
  int kept = 0;
  for (std::ptrdiff_t i = 0; i < travellers.count; ++i) {
    const std::uint16_t probe = travellers.probes[i];
    Floats nearest(kNoDomain);
    for (int lane = 0; lane < descent.scales; lane += kFloats) {
      nearest = xsimd::min(nearest,
                           Floats::load_aligned(travellers.distances + i * descent.stride + lane));
    }
    travellers.probes[kept] = probe;
    kept += static_cast<int>(xsimd::any(nearest < descent.reaches[probe])) &
            static_cast<int>(xsimd::none(nearest < kBesideCell));
  }
  travellers.count = kept;
}

}  // namespace pyfic::indexed::PYFIC_ISA

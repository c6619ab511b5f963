#include "base/vectors.hpp"
#include "engine/index/tiles.hpp"
#include "engine/searches/ann/descent.hpp"

namespace pyfic::indexed::PYFIC_ISA {

namespace {

Floats inverses_on(const Descent& descent, int axis, int lane) {
  return Floats::load_aligned(descent.inverse_scales[axis > 0 ? 1 : 0] + lane);
}

/// Nothing is fused, so every CPU visits the same leaves.
template <int kLanes>
PYFIC_FLATTEN void fork_lanes(const Descent& descent, const Fork& fork, const Travellers from,
                              Travellers* children) {
  constexpr int kScaleVectors = (kLanes + kFloats - 1) / kFloats;
  constexpr std::ptrdiff_t kStride = kLanes < 16 ? 16 : kLanes;
  Floats inverses[kScaleVectors];
  Floats squares[kScaleVectors];
  unroll<kScaleVectors>([&](int v) {
    inverses[v] = inverses_on(descent, fork.axis, v * kFloats);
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
        const Floats distance = side == 0 ? xsimd::select(is_below, here, beyond)
                                          : xsimd::select(is_below, beyond, here);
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

template <int kLanes>
PYFIC_FLATTEN void fork_bits(const Descent& descent, const Fork& fork, const Travellers from,
                             Travellers* children) {
  const Floats cut(fork.cut);
  const float* coordinates = descent.points + fork.axis;
  const Travellers sides[2] = {children[0], children[1]};
  std::ptrdiff_t counts[2] = {0, 0};
  for (std::ptrdiff_t i = 0; i < from.count; ++i) {
    const std::ptrdiff_t probe = from.probes[i];
    const Floats coordinate(coordinates[probe * kTileArea]);
    std::uint64_t below = 0;
    unroll<(kLanes + kFloats - 1) / kFloats>([&](int v) {
      const Floats inverses = inverses_on(descent, fork.axis, v * kFloats);
      below |= (coordinate * inverses < cut).mask() << (v * kFloats);
    });
    const std::uint32_t at_home = from.at_home[i];
    unroll<2>([&](int side) {
      const auto lanes = static_cast<std::uint32_t>(at_home & (side == 0 ? below : ~below));
      sides[side].probes[counts[side]] = static_cast<std::uint16_t>(probe);
      sides[side].at_home[counts[side]] = lanes;
      counts[side] += lanes != 0 ? 1 : 0;
    });
  }
  unroll<2>([&](int side) { children[side].count = static_cast<int>(counts[side]); });
}

}  // namespace

void fork_homeward(const Descent& descent, const Fork& fork, const Travellers& travellers,
                   Travellers* children) {
  (descent.scales <= 8 ? fork_bits<8> : fork_bits<kMostScales>)(descent, fork, travellers,
                                                                children);
}

PYFIC_FLATTEN void start_travellers(const Descent& descent, const float* low, const float* high,
                                    const Travellers& travellers) {
  for (std::ptrdiff_t probe = 0; probe < travellers.count; ++probe) {
    float* distances = travellers.distances + probe * descent.stride;
    travellers.probes[probe] = static_cast<std::uint16_t>(probe);
    Floats nearest(kNoDomain);
    for (int lane = 0; lane < descent.stride; lane += kFloats) {
      Floats sum(0);
      unroll<kTileArea>([&](int axis) {
        const Floats value =
            descent.points[probe * kTileArea + axis] * inverses_on(descent, axis, lane);
        const Floats gap = value - xsimd::clip(value, Floats(low[axis]), Floats(high[axis]));
        sum += gap * gap;
      });
      sum = xsimd::select(inverses_on(descent, 0, lane) == 0, Floats(kNoDomain),
                          sum * Floats::load_aligned(descent.squared_scales + lane));
      sum.store_aligned(distances + lane);
      nearest = xsimd::min(nearest, sum);
    }
    const float least = xsimd::reduce_min(nearest);
    std::uint64_t at_home = 0;
    for (int lane = 0; lane < descent.stride; lane += kFloats) {
      const Floats distance = Floats::load_aligned(distances + lane) - least;
      distance.store_aligned(distances + lane);
      at_home |= (distance < kBesideCell).mask() << lane;
    }
    travellers.at_home[probe] = static_cast<std::uint32_t>(at_home);
  }
}

void fork_travellers(const Descent& descent, const Fork& fork, const Travellers& travellers,
                     Travellers* children) {
  if (descent.scales <= 8) return fork_lanes<8>(descent, fork, travellers, children);
  (descent.scales <= 16 ? fork_lanes<16> : fork_lanes<kMostScales>)(descent, fork, travellers,
                                                                    children);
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

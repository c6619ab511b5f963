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
PYFIC_FLATTEN void split_lanes(const Descent& descent, const NodeCut& node, const ProbeList from,
                               ProbeList* children) {
  constexpr int kScaleVectors = (kLanes + kFloats - 1) / kFloats;
  constexpr std::ptrdiff_t kStride = kLanes < 16 ? 16 : kLanes;
  Floats inverses[kScaleVectors];
  Floats squares[kScaleVectors];
  unroll<kScaleVectors>([&](int v) {
    inverses[v] = inverses_on(descent, node.axis, v * kFloats);
    squares[v] = Floats::load_aligned(descent.squared_scales + v * kFloats);
  });
  const Floats low(node.low);
  const Floats cut(node.cut);
  const Floats high(node.high);
  const float* coordinates = descent.points + node.axis;
  const float* reaches = descent.reaches;
  const ProbeList sides[2] = {children[0], children[1]};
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
PYFIC_FLATTEN void split_bits(const Descent& descent, const NodeCut& node, const ProbeList from,
                              ProbeList* children) {
  const Floats cut(node.cut);
  const float* coordinates = descent.points + node.axis;
  const ProbeList sides[2] = {children[0], children[1]};
  std::ptrdiff_t counts[2] = {0, 0};
  for (std::ptrdiff_t i = 0; i < from.count; ++i) {
    const std::ptrdiff_t probe = from.probes[i];
    const Floats coordinate(coordinates[probe * kTileArea]);
    std::uint64_t below = 0;
    unroll<(kLanes + kFloats - 1) / kFloats>([&](int v) {
      const Floats inverses = inverses_on(descent, node.axis, v * kFloats);
      below |= (coordinate * inverses < cut).mask() << (v * kFloats);
    });
    const std::uint32_t in_own_cell = from.in_own_cell[i];
    unroll<2>([&](int side) {
      const auto lanes = static_cast<std::uint32_t>(in_own_cell & (side == 0 ? below : ~below));
      sides[side].probes[counts[side]] = static_cast<std::uint16_t>(probe);
      sides[side].in_own_cell[counts[side]] = lanes;
      counts[side] += lanes != 0 ? 1 : 0;
    });
  }
  unroll<2>([&](int side) { children[side].count = static_cast<int>(counts[side]); });
}

}  // namespace

void split_by_own_cell(const Descent& descent, const NodeCut& node, const ProbeList& list,
                       ProbeList* children) {
  (descent.scales <= 8 ? split_bits<8> : split_bits<kMostScales>)(descent, node, list, children);
}

PYFIC_FLATTEN void start_at_root(const Descent& descent, const float* low, const float* high,
                                 const ProbeList& list) {
  for (std::ptrdiff_t probe = 0; probe < list.count; ++probe) {
    float* distances = list.distances + probe * descent.stride;
    list.probes[probe] = static_cast<std::uint16_t>(probe);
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
    std::uint64_t in_own_cell = 0;
    for (int lane = 0; lane < descent.stride; lane += kFloats) {
      const Floats distance = Floats::load_aligned(distances + lane) - least;
      distance.store_aligned(distances + lane);
      in_own_cell |= (distance < kBesideCell).mask() << lane;
    }
    list.in_own_cell[probe] = static_cast<std::uint32_t>(in_own_cell);
  }
}

void split_by_reach(const Descent& descent, const NodeCut& node, const ProbeList& list,
                    ProbeList* children) {
  if (descent.scales <= 8) return split_lanes<8>(descent, node, list, children);
  (descent.scales <= 16 ? split_lanes<16> : split_lanes<kMostScales>)(descent, node, list,
                                                                      children);
}

void keep_within_reach(const Descent& descent, ProbeList& list) {
  int kept = 0;
  for (std::ptrdiff_t i = 0; i < list.count; ++i) {
    const std::uint16_t probe = list.probes[i];
    Floats nearest(kNoDomain);
    for (int lane = 0; lane < descent.scales; lane += kFloats) {
      nearest =
          xsimd::min(nearest, Floats::load_aligned(list.distances + i * descent.stride + lane));
    }
    list.probes[kept] = probe;
    kept += static_cast<int>(xsimd::any(nearest < descent.reaches[probe])) &
            static_cast<int>(xsimd::none(nearest < kBesideCell));
  }
  list.count = kept;
}

}  // namespace pyfic::indexed::PYFIC_ISA

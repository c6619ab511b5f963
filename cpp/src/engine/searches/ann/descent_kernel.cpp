#include "base/vectors.hpp"
#include "engine/index/tiles.hpp"
#include "engine/searches/ann/descent.hpp"

namespace pyfic::indexed::PYFIC_ISA {

// Nothing is fused, so every CPU visits the same leaves.
void fork_travellers(const Descent& descent, const Fork& fork, const Travellers& travellers,
                     Travellers* children) {
  const Floats low(fork.low);
  const Floats cut(fork.cut);
  const Floats high(fork.high);
  const float* coordinates = descent.points + fork.axis;
  const float* reaches = descent.reaches;
  const int scales = descent.scales;
  const std::ptrdiff_t stride = descent.stride;
  const Travellers from = travellers;
  Travellers sides[2] = {{children[0].probes, children[0].distances, 0},
                         {children[1].probes, children[1].distances, 0}};
  for (int i = 0; i < from.count; ++i) {
    const std::uint16_t probe = from.probes[i];
    const Floats coordinate(coordinates[std::ptrdiff_t{probe} * kTileArea]);
    Floats nearest[2] = {Floats(kNoDomain), Floats(kNoDomain)};
    for (int lane = 0; lane < scales; lane += kFloats) {
      const Floats value = coordinate * Floats::load_aligned(descent.inverse_scales + lane);
      const Floats to_cell = value - xsimd::clip(value, low, high);
      const Floats to_cut = value - cut;
      // The far cell differs from this one along one axis only, so only that term changes.
      const Floats extra = (to_cut * to_cut - to_cell * to_cell) *
                           Floats::load_aligned(descent.squared_scales + lane);
      const Floats here = Floats::load_aligned(from.distances + i * stride + lane);
      const Floats beyond = here + xsimd::max(extra, Floats(kBesideCell));
      const auto is_below = value < cut;
      unroll<2>([&](int side) {
        const Floats distance =
            side == 0 ? xsimd::select(is_below, here, beyond) : xsimd::select(is_below, beyond, here);
        distance.store_aligned(sides[side].distances + sides[side].count * stride + lane);
        nearest[side] = xsimd::min(nearest[side], distance);
      });
    }
    const Floats reach(reaches[probe]);
    unroll<2>([&](int side) {
      sides[side].probes[sides[side].count] = probe;
      sides[side].count += xsimd::any(nearest[side] < reach) ? 1 : 0;
    });
  }
  children[0].count = sides[0].count;
  children[1].count = sides[1].count;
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

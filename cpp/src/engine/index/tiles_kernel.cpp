#include "base/vectors.hpp"
#include "engine/index/tiles.hpp"

namespace pyfic::indexed::PYFIC_ISA {

// Nothing is fused, so every CPU builds the same tree.
PYFIC_FLATTEN void transform_panel(const Panel& panel, const Cosines* down, const Cosines* across,
                                   PanelRow<float>* tile) {
  for (int first = 0; first < kPanelLanes; first += kFloats) {
    Floats sums[kTileArea];
    unroll<kTileArea>([&](int i) { sums[i] = Floats(0); });
    const PanelRow<std::int32_t>* pairs = panel.pairs;
    for (int y = 0; y < panel.height; ++y) {
      Floats row[kTileSide];
      unroll<kTileSide>([&](int i) { row[i] = Floats(0); });
      for (int x = 0; x < panel.width; x += 2) {
        const Ints pair = Ints::load_aligned(pairs++->lanes + first);
        const Floats left = xsimd::to_float(pair << 16 >> 16);
        const Floats right = xsimd::to_float(pair >> 16);
        unroll<kTileSide>(
            [&](int i) { row[i] += left * across[x].values[i] + right * across[x + 1].values[i]; });
      }
      unroll<kTileArea>(
          [&](int i) { sums[i] += row[i % kTileSide] * down[y].values[i / kTileSide]; });
    }
    unroll<kTileArea>([&](int i) { sums[i].store_aligned(tile[i].lanes + first); });
  }
}

}  // namespace pyfic::indexed::PYFIC_ISA

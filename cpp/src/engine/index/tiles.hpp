#pragma once

#include "engine/panel/panel.hpp"

namespace pyfic::indexed {

/// Cosine coefficients are made in square tiles of frequencies.
inline constexpr int kTileSide = 4;
inline constexpr int kTileArea = kTileSide * kTileSide;

/// A tile's cosines at one sample.
struct Cosines {
  float values[kTileSide];
};

// Writes a tile of each lane's coefficients, in raster order. `across` covers the panel's pairs.
PYFIC_KERNEL(void transform_panel(const Panel& panel, const Cosines* down, const Cosines* across,
                                  PanelRow<float>* tile))

}  // namespace pyfic::indexed

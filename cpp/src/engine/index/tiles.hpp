#pragma once

#include "engine/panel/panel.hpp"

namespace pyfic::indexed {

/// Cosine coefficients are laid out in whole square tiles of frequencies.
inline constexpr int kTileSide = 4;
inline constexpr int kTileArea = kTileSide * kTileSide;

/// The first `count` frequencies of one direction. `matrix` has a row for each, and for one more if
/// they are odd in number. Cosines are symmetric or antisymmetric, so a row ends at the middle.
struct Cosines {
  const float* matrix;
  int count;
};

// Writes each lane's coefficients in rows that are `stride` apart. `work` has room for the panel's
// width, one more, and its height for each frequency across.
PYFIC_KERNEL(void transform_panel(const Panel& panel, Cosines down, Cosines across,
                                  PanelRow<float>* work, PanelRow<float>* coefficients, int stride))

}  // namespace pyfic::indexed

#pragma once

#include "base/isometry.hpp"
#include "engine/panel/panel.hpp"
#include "engine/searches/sieve/layout.hpp"

namespace pyfic {

/// One number for each of kLeafLanes blocks.
struct alignas(64) Lanes {
  float lanes[kLeafLanes];
};

/// kLeafLanes blocks as unit vectors. A constant block's is zero.
struct Description {
  /// One for each pixel but one, the strongest first.
  Lanes* coefficients;
  /// The norm of the coefficients after each stage.
  Lanes rests[kMostStages];
  /// The blocks' norms before they were scaled to unit length, in grey levels.
  Lanes norms;
  Lanes keys[kKeySize];

  /// The isometry that each block was turned by.
  std::int32_t poses[kLeafLanes];
};

/// Which of a panel's cosine coefficients make its unit vectors.
struct Selection {
  /// `height` rows of `width`, which are `stride` apart.
  PanelRow<float>* coefficients;
  int height;
  int width;
  int stride;
  /// What may be done to give the blocks their standard pose.
  Symmetries symmetries;
  const int* order;
  int count;
};

// Writes lanes `first` on of a description.
PYFIC_KERNEL(void describe_panel(const Panel& panel, const Selection& selection, int first,
                                 Description& description))

// Writes a leaf's `count` stages and its box from a description of `dimensions` coefficients, and
// raises `roundings` to cover it.
PYFIC_KERNEL(void pack_leaf(const Description& description, int dimensions, int count,
                            Stage* stages, KeyBox& box, float* roundings))

}  // namespace pyfic

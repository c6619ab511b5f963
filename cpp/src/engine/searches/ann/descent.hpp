#pragma once

// The queries r / s of all the scales share a direction, so they go down the tree as one. A domain
// or a box is as near as its best scale makes it.

#include "engine/panel/panel.hpp"
#include "engine/searches/ann/directions.hpp"

namespace pyfic::ann {

inline constexpr int kLeafPanels = 4;
inline constexpr int kLeafSize = kLeafPanels * kPanelLanes;
/// Eight isometries, each with two signs.
inline constexpr int kMostVariants = 16;

/// 16 domains side by side.
struct KeyPanel {
  PanelRow<std::int32_t> keys[kKeyWords];
  PanelRow<std::int32_t> measures;
  PanelRow<std::uint32_t> places;
};

/// The boxes round 16 children's keys and norms. Keys' are wider by their rounding and a query's.
struct BoxPanel {
  PanelRow<std::int32_t> low[kKeyWords];
  PanelRow<std::int32_t> high[kKeyWords];
  PanelRow<float> weakest;
  PanelRow<float> strongest;
};

/// The boxes round the leaves, or round the panels of the level below.
struct BoxLevel {
  const BoxPanel* panels;
  int boxes;
};

/// A tree as plain pointers, which is all that a kernel may read. The last level is one panel.
struct TreeArrays {
  const KeyPanel* panels;
  std::int64_t domains;
  const BoxLevel* levels;
  int level_count;
};

/// By how much a squared distance must be less than another, to be 1 + epsilon times as near.
inline double shrink_for(double epsilon) { return 1 / ((1 + epsilon) * (1 + epsilon)); }

struct Query {
  /// In signed bytes, for each variant of the range.
  std::int8_t keys[kMostVariants][kKeyBytes];
  int variants;
  float norm;
  /// The norm over the length of the rounded key, and over kLengthUnit.
  float product_unit;
  /// The scales are scale_step times 1..most_steps.
  float scale_step;
  float most_steps;
};

/// Receives the domains that a descent finds, and narrows the reaches as it goes.
class Finds {
 public:
  virtual ~Finds() = default;
  /// `lanes` has a bit for each of the leaf's domains whose distance is within reach.
  virtual void take(int variant, std::int64_t leaf, const float* distances,
                    std::uint64_t lanes) = 0;

  /// Only boxes and domains with a lesser |r - s d|^2 are within reach.
  float box_reach = kNoDomain;
  float domain_reach = kNoDomain;
  std::int64_t nodes_visited = 0;
  std::int64_t keys_compared = 0;
};

// Visits the leaves within reach, depth first and the nearest first.
PYFIC_KERNEL(void descend(const TreeArrays& tree, const Query& query, Finds& finds))

// Sets one box of a panel round a leaf.
PYFIC_KERNEL(void box_leaf(const KeyPanel* leaf, BoxPanel& boxes, int lane))

}  // namespace pyfic::ann

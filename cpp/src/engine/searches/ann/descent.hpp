#pragma once

// The queries of a probe, one for each scale, go down the tree together as the lanes of vectors.

#include <cstdint>

#include "base/dispatch.hpp"

namespace pyfic::indexed {

inline constexpr int kMostScales = 32;
/// Only a query's own cell is nearer than this, even where it lies on a cut.
inline constexpr float kBesideCell = 1e-30F;

/// What the queries of a batch share. Lanes past `scales` are padding.
struct Descent {
  /// 1 / s for each scale. Row 0 holds their magnitudes, for the first axis, which is a norm.
  alignas(64) float inverse_scales[2][kMostScales];
  float squared_scales[kMostScales];
  int scales;
  /// 16 or kMostScales, and no less than `scales`.
  int stride;
  /// kTileArea coordinates for each probe.
  const float* points;
  /// A probe goes where the distance of any of its queries is below this.
  const float* reaches;
};

/// The probes that have reached a node. Each has a row of distances, one for each scale s: s^2
/// times the squared distance from r / s to the node's cell. Padding is infinitely far.
struct ProbeList {
  std::uint16_t* probes;
  float* distances;
  std::uint32_t* in_own_cell;
  int count;
};

/// A node's cell spans low..high along the axis that is cut.
struct NodeCut {
  int axis;
  float low;
  float cut;
  float high;
};

// Lists the first `count` probes, with their distances from the box low..high, less the least
// of each probe's. Scales that would have to stretch every domain are then out from the start.
PYFIC_KERNEL(void start_at_root(const Descent& descent, const float* low, const float* high,
                                const ProbeList& list))

// Fills the lists of the children that the queries at a distance of 0 lie in. In place of
// distances, these lists have a bit for each such query.
PYFIC_KERNEL(void split_by_own_cell(const Descent& descent, const NodeCut& node,
                                    const ProbeList& list, ProbeList* children))

// Fills the lists of the children below and above the cut, with the probes that reach them.
PYFIC_KERNEL(void split_by_reach(const Descent& descent, const NodeCut& node, const ProbeList& list,
                                 ProbeList* children))

// Keeps the probes of those that are within reach of a leaf, unless it is one of their own.
PYFIC_KERNEL(void keep_within_reach(const Descent& descent, ProbeList& list))

}  // namespace pyfic::indexed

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
  /// For the first axis, which is a norm and so takes their magnitudes, and for the others.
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

/// The probes at a node, each with a row of distances: s^2 times the square of that from r / s to
/// the node's cell. Padding is infinitely far.
struct Travellers {
  std::uint16_t* probes;
  float* distances;
  std::uint32_t* at_home;
  int count;
};

/// A node's cell spans low..high along the axis that is cut.
struct Fork {
  int axis;
  float low;
  float cut;
  float high;
};

// Lists the first `count` probes, with their distances from the box low..high, less the least
// of each probe's. Scales that would have to stretch every domain are then out from the start.
PYFIC_KERNEL(void start_travellers(const Descent& descent, const float* low, const float* high,
                                   const Travellers& travellers))

// Fills the lists of the children that the queries at a distance of 0 lie in. In place of
// distances, these lists have a bit for each such query.
PYFIC_KERNEL(void fork_homeward(const Descent& descent, const Fork& fork,
                                const Travellers& travellers, Travellers* children))

// Fills the lists of the children below and above the cut, with the probes that reach them.
PYFIC_KERNEL(void fork_travellers(const Descent& descent, const Fork& fork,
                                  const Travellers& travellers, Travellers* children))

// Keeps the probes of those that are within reach of a leaf, unless it is one of their own.
PYFIC_KERNEL(void keep_visitors(const Descent& descent, Travellers& travellers))

}  // namespace pyfic::indexed

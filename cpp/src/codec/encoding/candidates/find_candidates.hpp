#pragma once

#include "codec/encoding/costs/tradeoff.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// The best map found for one node of a root. It holds at any lambda near the search's.
struct MapCandidate {
  Mapping mapping;
  /// How much less squared error than a flat leaf.
  float gain;
  /// The node's place in its root's NodeIndex.
  std::uint16_t node;
};

/// For each root, its candidates in the order of their nodes.
using MapCandidates = std::vector<std::vector<MapCandidate>>;

/// Typical bits, beyond a flat leaf's, for a map's source.
inline float source_bits(Source source) { return source == Source::kLuma ? 0.5F : 2.5F; }

inline float scale_bits(Source source, int scale) {
  if (source == Source::kLuma) return 1.8F + 0.5F * static_cast<float>(std::abs(scale));
  static constexpr std::array<float, kScaleLevels + 1> kByLevel{0,    2.9F, 1.1F, 2, 2.9F,
                                                                4.5F, 7,    8,    9};
  return kByLevel[std::abs(scale) / scale_unit(source)] + (scale < 0 ? 4.0F : 0);
}

struct SearchInput {
  const Plane& plane;
  /// What the decoded plane is expected to look like. Domains are cut from it.
  const Plane& guess;
  /// The decoded luma, for a chroma plane; otherwise null.
  const Plane* luma;
};

/// Fits each node to its centred domain, and in a chroma to the luma, and keeps the maps that might
/// pay for their bits.
MapCandidates search_plane(const SearchInput& input, const Tradeoff& tradeoff,
                           const Execution& execution);

}  // namespace pyfic::codec

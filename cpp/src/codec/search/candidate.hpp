#pragma once

#include <cstdint>
#include <vector>

#include "codec/tree/leaf.hpp"

namespace pyfic::codec {

/// The best map found for one node of a root. It holds at any lambda near the search's.
struct Candidate {
  /// The node's place in its root's Estimate.
  std::uint16_t node;
  Mapping mapping;
  /// How much less squared error than a flat leaf.
  float gain;
};

/// For each root, its candidates in the order of their nodes.
using Candidates = std::vector<std::vector<Candidate>>;

/// Typical bits, beyond a flat leaf's, for a map's source and domain, and for its scale.
float domain_bits(Source source, const Block& leaf, const Pair& size);
float scale_bits(Source source, int scale);

}  // namespace pyfic::codec

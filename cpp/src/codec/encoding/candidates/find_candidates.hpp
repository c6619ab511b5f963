#pragma once

#include "codec/encoding/candidates/candidate.hpp"
#include "codec/encoding/costs/tradeoff.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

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

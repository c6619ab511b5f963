#pragma once

#include "codec/encoding/candidates/candidate.hpp"
#include "codec/encoding/costs/tradeoff.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::codec {

/// Which nodes are searched, and how widely.
struct Reach {
  /// Of the window round each range.
  int radius = 0;
  /// The most that the logs of a range's sides may differ.
  int aspect = 1;
  /// How many of the kd-tree's leaves a search of the whole pool opens; 0 for no such search.
  int pool_leaves = 0;
  /// The log of the least area searched in chroma, whose leaves are seldom small.
  int least_chroma_area = 4;
  bool is_enabled = true;
};

struct SearchInput {
  const Plane& plane;
  /// The plane before any compensation, in which a domain from elsewhere must match its range.
  const Plane& original;
  /// What the decoded plane is expected to look like. Domains are cut from it.
  const Plane& guess;
  /// The decoded luma, for a chroma plane; otherwise null.
  const Plane* luma;
};

/// Finds the best map for each node in which one might pay for its bits.
Candidates search_plane(const SearchInput& input, const Tradeoff& tradeoff, const Reach& reach,
                        const Execution& execution);

}  // namespace pyfic::codec

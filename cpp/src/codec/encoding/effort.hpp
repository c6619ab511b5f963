#pragma once

#include "codec/encoding/candidates/find_candidates.hpp"
#include "codec/encoding/plan/planner.hpp"

namespace pyfic::codec {

/// How hard each stage of the encoder works.
struct Effort {
  Reach reach;
  Doubt doubt;
  /// How often a plane is coded and decoded first, to learn what its domains will look like and
  /// what its filters will add.
  int drafts;
  Doubt draft_doubt;
  /// The pixels of each class that the filter is fitted to.
  int filter_budget;
  int max_passes;
  bool tries_copies = false;
  bool tries_palette = false;
};

/// `level` is 1..9.
Effort effort_of(int level);

}  // namespace pyfic::codec

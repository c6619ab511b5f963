#pragma once

#include "codec/encoding/plan/planner.hpp"

namespace pyfic::codec {

/// How hard each stage of the encoder works.
struct Effort {
  Trials trials;
  /// How often a plane is coded and decoded first, to learn what its domains will look like and
  /// what its filter will add.
  int drafts;
  Trials draft_trials;
  /// The pixels of each class that the filter is fitted to.
  int filter_budget;
  int max_passes;
  /// Multiplies a quality's lambda, so that what drafts gain comes as a smaller file.
  double coarseness;
};

/// `level` is 1..9.
Effort effort_of(int level);
/// Without the tools that are too slow for this effort.
Tools limited_to(int level, Tools tools);

}  // namespace pyfic::codec

#pragma once

#include "codec/plan/planner.hpp"
#include "codec/search/search.hpp"

namespace pyfic::codec {

/// How hard each stage of the encoder works.
struct Effort {
  Reach reach;
  Doubt doubt;
  /// The pixels of each class that the filter is fitted to.
  int filter_budget;
  int max_passes;
  /// Whether to search a second time, with domains cut from a decoded picture.
  bool searches_again;
};

/// `level` is 1..9.
Effort effort_of(int level);

}  // namespace pyfic::codec

#pragma once

#include "base/standard.hpp"

namespace pyfic::coder {

/// The sides, in domains and up to 32, of the windows that are scanned round a range: upright, and
/// under each other isometry. With 0, none is.
struct NearSides {
  int upright;
  int turned;
};

/// How hard the coder looks for domains.
struct Effort {
  /// How often the plan is decoded, and its maps are chosen again for what they really give.
  int drafts;
  /// How often the named search runs: before the first draft, and then after every second.
  int searches;
  /// The side of the upright window that every square scans when it is first met.
  int first_side;
  /// What the promising squares scan before each search.
  NearSides windows;
  /// The named search looks within tiles of at most about this side, in pixels.
  int reach;
  /// It is given the squares whose sides lie between these.
  int least_searched;
  int most_searched;
  /// Squares below 4 x 4 are many, so they must promise to save this many bits per pixel of a tile.
  float least_tiny_saving;
  /// Any square goes only if it would pay with a domain that left this share of its error.
  float hoped_error;
  /// How many maps it finds for each, and under how many isometries.
  int finds;
  int far_isometries;
  /// A square's quarters are tried only if it costs more than this many bits would.
  float least_split_bits;
};

/// For a level from 1 to 9. A slow search does not reach as far as a fast one.
Effort effort_of(int level, std::string_view search);

}  // namespace pyfic::coder

#pragma once

#include "coder/effort_table.hpp"
#include "coder/quadtree/bidder.hpp"
#include "pyfic/search.hpp"

namespace pyfic::coder {

/// A square that a far domain may serve better, and the most bits that this is likely to save.
struct Prospect {
  Square* square;
  float bits;
};

/// How far domains are searched for.
struct FarSearch {
  Search search;
  /// The picture is cut into tiles, whose squares take their domains from the same tile. So the
  /// time is linear in the pixels.
  Shape tile;
  Pool pool;
  int finds;
  /// See Effort.
  float least_tiny_saving;
  /// What the plane takes so far.
  double bits_per_pixel = 0;
};

/// Offers each square the domains of least error that the named search finds.
void offer_far_domains(std::span<const Prospect> prospects, const FarSearch& how,
                       const Market& market, int round, const Execution& execution);

}  // namespace pyfic::coder

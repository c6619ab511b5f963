#pragma once

// The two ways in which a partition changes. Both lower the collage error plus the price of the
// bits that the outlines take.

#include "workbench/merge/region.hpp"

namespace pyfic::merge {

/// Two regions that touch, and how many cell edges they share.
struct SharedBorder {
  int first = 0;
  int second = 0;
  int length = 0;
};

/// `labels` holds each cell's region.
std::vector<SharedBorder> find_borders(const Cells& grid, std::span<const std::int32_t> labels);

struct Merges {
  /// For each region, the lowest of those that it is now one with.
  std::vector<std::int32_t> leaders;
  /// Whether each was taken in by a far larger one, which has no use for its maps.
  std::vector<bool> is_absorbed;
  /// The error that the costliest merge added, which is what the bits of a map are now worth.
  double costliest = 0;
};

/// Joins up to `most` pairs of neighbours, at least one: those that lose least by sharing a map.
/// `edge_price` is the error that one edge of outline is worth.
Merges merge_neighbours(const Cells& grid, std::span<const Region> regions,
                        std::span<const SharedBorder> borders, int most, double edge_price,
                        const Execution& execution);

/// Hands cells on an outline to a neighbour whose map serves them better. Every region stays
/// connected, and keeps a cell.
void move_outlines(const Cells& grid, std::span<const Region> regions,
                   std::span<std::int32_t> labels, double edge_price, const Execution& execution);

}  // namespace pyfic::merge

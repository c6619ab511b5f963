#pragma once

// The tiles in which a pool is correlated.

#include "engine/domain_pool.hpp"
#include "fft/transform.hpp"

namespace pyfic {

/// A rectangle of one phase's plane, from the domain at (y, x) in full-resolution pixels.
struct PoolTile {
  int y = 0;
  int x = 0;
  /// The domains that it is to search start in this many of its first rows and columns.
  Shape reach;
};

/// The size of tile that searches the grid of `domain` in the least time.
Shape choose_tile_size(const DomainPool& domains, Shape domain, Fft fft);

/// Tiles that between them hold each position of the pool once, for domains within these bounds.
/// Where a tile is one whole period of a plane that wraps, the correlation's own wrapping serves,
/// and larger domains fold.
std::vector<PoolTile> cut_tiles(const DomainPool& domains, Shape size, Shape smallest,
                                Shape largest);

/// In proportion to the time of one correlation with each of those tiles.
double tiling_cost(const DomainPool& domains, Shape size, Shape domain);

}  // namespace pyfic

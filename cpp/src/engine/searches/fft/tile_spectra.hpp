#pragma once

#include <array>

#include "engine/searches/fft/tiling.hpp"
#include "pyfic/execution.hpp"

namespace pyfic {

/// A tile's spectrum under each isometry, from one forward transform in doubles. It is scaled so
/// that correlations with it come out in grey levels, counted from about the tile's mean.
template <class Real>
struct TileSpectra {
  /// Of the samples if `power` is 1, and of their squares if it is 2. No block is larger than
  /// `largest`.
  TileSpectra(const DomainPool& domains, const Tile& tile, Shape size, Fft fft, int power,
              Isometries isometries, Shape largest, int threads);

  std::array<AlignedVector<Real>, 8> turned;
  /// Times a block's Euclidean norm, this bounds the error of its correlations with the tile. In
  /// floats, the block must sum to 0.
  double error = 0;
};

}  // namespace pyfic

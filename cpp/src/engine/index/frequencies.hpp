#pragma once

#include <span>
#include <vector>

#include "engine/index/tiles.hpp"
#include "engine/panel/scanner.hpp"

namespace pyfic::indexed {

/// The lowest coefficients of the orthonormal DCT of blocks less their means, in grey levels.
///
/// A projection lengthens no distance, so a kd-tree's cells in these coordinates bound the
/// distances between the blocks. They do so far more tightly than cells in pixels, since a few
/// coefficients hold most of the variance.
class Frequencies {
 public:
  /// Keeps `side` frequencies each way, rounded up to a multiple of kTileSide.
  Frequencies(Shape block, int side);

  /// The coefficients of a block, tile after tile. Some are always 0.
  [[nodiscard]] int size() const { return kTileArea * tiles_.height * tiles_.width; }

  [[nodiscard]] std::vector<float> of_domains(const Planes& planes, std::span<const Corner> corners,
                                              const Execution& execution) const;
  [[nodiscard]] std::vector<float> of_probes(const Scanner& scanner) const;

 private:
  template <class BlockOf>
  void transform(std::size_t first, std::size_t last, const BlockOf& block_of,
                 std::vector<float>& coefficients) const;

  Shape block_;
  Shape tiles_;
  std::vector<Cosines> down_;
  std::vector<Cosines> across_;
};

/// Scales `point` to unit length, unless it is zero but for rounding.
bool normalize(std::span<float> point);

}  // namespace pyfic::indexed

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
  /// Keeps `side` frequencies each way. In place of the mean's, a point has 0.
  Frequencies(Shape block, int side);

  /// The coefficients of a block are in rows of stride(), with zeros up to whole tiles.
  [[nodiscard]] int size() const { return static_cast<int>(padded_.area()); }
  [[nodiscard]] int stride() const { return padded_.width; }

  /// Writes the coefficients at the start of `work`, which it gives its size.
  void transform(const Panel& panel, std::vector<PanelRow<float>>& work) const;

  [[nodiscard]] std::vector<float> of_domains(const DomainPlanes& planes,
                                              std::span<const Corner> corners,
                                              const Execution& execution) const;
  [[nodiscard]] std::vector<float> of_probes(const Scanner& scanner) const;

 private:
  template <class BlockOf>
  void write_points(std::size_t first, std::size_t last, const BlockOf& block_of,
                    std::vector<float>& points) const;

  Shape block_;
  Shape kept_;
  Shape padded_;
  std::vector<float> down_;
  std::vector<float> across_;
};

/// Scales `point` to unit length, unless it is zero but for rounding.
bool normalize(std::span<float> point);

}  // namespace pyfic::indexed

#pragma once

#include "engine/panel/scanner.hpp"

namespace pyfic::indexed {

/// Cosine coefficients are laid out in whole square tiles of frequencies.
inline constexpr int kTileSide = 4;
inline constexpr int kTileArea = kTileSide * kTileSide;

/// The first `count` frequencies of one direction. `matrix` has a row for each, and for one more if
/// they are odd in number. Cosines are symmetric or antisymmetric, so a row ends at the middle.
struct Cosines {
  const float* matrix;
  int count;
};

// Writes each lane's coefficients in rows that are `stride` apart. `work` has room for the panel's
// width, one more, and its height for each frequency across.
PYFIC_KERNEL(void transform_panel(const Panel& panel, Cosines down, Cosines across,
                                  PanelRow<float>* work, PanelRow<float>* coefficients, int stride))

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
                                              const Execution& execution) const {
    return points_of(
        corners.size(), [&](std::size_t i) { return planes.block(corners[i]); }, execution);
  }
  [[nodiscard]] std::vector<float> of_probes(const Scanner& scanner) const {
    return points_of(scanner.size(), [&](int i) { return scanner.probe(i); }, {});
  }

 private:
  [[nodiscard]] std::vector<float> points_of(std::size_t count,
                                             const std::function<BlockView(std::size_t)>& block_of,
                                             const Execution& execution) const;

  Shape block_;
  Shape kept_;
  Shape padded_;
  std::vector<float> down_;
  std::vector<float> across_;
};

/// Scales `point` to unit length, unless it is zero but for rounding.
bool normalize(std::span<float> point);

}  // namespace pyfic::indexed

#pragma once

#include <array>
#include <span>
#include <vector>

#include "engine/index/planes.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::indexed {

/// The lowest coefficients of the orthonormal DCT of a block less its mean, in grey levels.
///
/// A projection lengthens no distance, so a kd-tree's cells in these coordinates bound the
/// distances between the blocks. They do so far more tightly than cells in pixels, since a few
/// coefficients hold most of the variance.
class Frequencies {
 public:
  /// Keeps `side` frequencies each way, rounded up to a multiple of 4.
  Frequencies(Shape block, int side);

  /// Some coefficients are always 0. Lines of 4 horizontal frequencies follow one another.
  [[nodiscard]] int size() const { return 16 * tiles_.height * tiles_.width; }

  /// Writes size() coefficients. `sum` is that of the block's samples.
  void transform(Block block, std::int64_t sum, float* coefficients) const;

  /// The coefficients of each leaf in turn.
  [[nodiscard]] std::vector<float> transform(const Planes& planes, std::span<const Leaf> leaves,
                                             const Execution& execution) const;

 private:
  /// Four cosines at one sample.
  using Cosines = std::array<float, 4>;

  static std::vector<Cosines> basis(int length, int tiles, double gain);

  Shape tiles_;
  std::vector<Cosines> down_;
  std::vector<Cosines> across_;
  double mean_weight_;
};

}  // namespace pyfic::indexed

#pragma once

// How coarsely each part of a tile is coded. A shade belongs to a cell of 16 x 16 pixels, and each
// plane's Profile says what a shade does to its steps.

#include "base/range_coder.hpp"
#include "codec/syntax/leaf.hpp"

namespace pyfic::codec {

inline constexpr int kShadeLog = 4;
inline constexpr int kShades = 16;
inline constexpr int kPlainShade = 8;

class Shades {
 public:
  /// All plain.
  explicit Shades(const Pair& size);

  [[nodiscard]] int rows() const { return cells_[kY]; }
  [[nodiscard]] int columns() const { return cells_[kX]; }
  [[nodiscard]] std::uint8_t& at(int row, int column) { return shades_[row * columns() + column]; }
  [[nodiscard]] int at(int row, int column) const { return shades_[row * columns() + column]; }
  [[nodiscard]] bool is_plain() const {
    return std::ranges::count(shades_, kPlainShade) == std::ssize(shades_);
  }

  /// From the cells to the left and above.
  [[nodiscard]] int predict(int row, int column) const {
    return (above(row, column) + left(row, column)) / 2;
  }
  /// 0 to 2: how far those two disagree.
  [[nodiscard]] int disagreement(int row, int column) const {
    return std::min(std::abs(above(row, column) - left(row, column)), 2);
  }

 private:
  // At the tile's border, each stands in for the other.
  [[nodiscard]] int above(int row, int column) const {
    return row > 0 ? at(row - 1, column) : column > 0 ? at(row, column - 1) : kPlainShade;
  }
  [[nodiscard]] int left(int row, int column) const {
    return column > 0 ? at(row, column - 1) : above(row, column);
  }

  Pair cells_;
  std::vector<std::uint8_t> shades_;
};

template <class Coder>
void code_shades(Coder& coder, Shades& shades) {
  if (coder.code_uniform(2, shades.is_plain() ? 0 : 1) == 0) return;
  std::array<std::array<BitModel, 5>, 3> models{};
  for (int row = 0; row < shades.rows(); ++row) {
    for (int column = 0; column < shades.columns(); ++column) {
      auto& model = models[shades.disagreement(row, column)];
      const int prediction = shades.predict(row, column);
      const int change = shades.at(row, column) - prediction;
      int size = 0;
      while (size < kShades - 1 && coder.code(model[std::min(size, 3)], std::abs(change) > size))
        ++size;
      const bool is_finer = size > 0 && coder.code(model[4], change < 0);
      shades.at(row, column) = static_cast<std::uint8_t>(
          std::clamp(prediction + (is_finer ? -size : size), 0, kShades - 1));
    }
  }
}

/// The shades of all the nodes of one root.
class RootShades {
 public:
  RootShades(const Shades& shades, const Block& root);

  /// `block` is relative to the root.
  [[nodiscard]] int of(const Block& block) const { return nodes_[run(block, kY)][run(block, kX)]; }

 private:
  /// Numbers the aligned runs of 4, 2 and 1 cells from 1 to 7, as a heap does.
  static int run(const Block& block, int axis) {
    return (kRootSide + block.corner[axis]) >> std::max(block.log[axis], kShadeLog);
  }

  std::array<std::array<std::uint8_t, 8>, 8> nodes_{};
};

}  // namespace pyfic::codec

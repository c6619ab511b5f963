#pragma once

#include "coder/quadtree/squares.hpp"
#include "pyfic/execution.hpp"

namespace pyfic::coder {

struct Plan {
  /// In raster order.
  std::vector<Map> maps;
  /// At the prices given, and against the draft.
  double bits = 0;
  double error = 0;
};

/// Chooses the splits, scales and offsets of least error plus lambda times bits.
class Planner {
 public:
  /// Keeps a reference to `setting`. `picture` gives the first guess of each square's neighbours.
  Planner(const Setting& setting, GrayView picture);

  /// The first `roots` squares are the roots. Every square that may split must have its quarters.
  /// The plan's symbols are counted in `prices`.
  Plan plan(std::span<Square> squares, std::size_t roots, Prices& prices, float lambda,
            const Execution& execution);

 private:
  /// What a square's later neighbours predict from.
  struct Cell {
    std::uint16_t level;
    std::uint8_t depth;
  };
  struct Leaf;
  struct Pass;

  [[nodiscard]] const Cell& cell_at(int y, int x) const { return cells_[rows_[y] + columns_[x]]; }
  void paint(const Square& square, int level);
  [[nodiscard]] Odds& split_odds(const Pass& pass, const Square& square) const;
  [[nodiscard]] Leaf leaf_on_levels(const Pass& pass, const Square& square,
                                    const stream::Prediction& guess) const;
  [[nodiscard]] Leaf leaf_on_grid(const Pass& pass, const Square& square,
                                  const stream::Prediction& guess) const;
  [[nodiscard]] Leaf choose_leaf(const Pass& pass, const Square& square) const;
  float prune(const Pass& pass, Square& square);
  void collect(Pass& pass, const Square& square);
  void settle(Pass& pass, const Square& square);

  const Setting& setting_;
  Levels levels_;
  /// A cell for each of the smallest squares, and its place by the row and the column of a pixel.
  std::vector<Cell> cells_;
  std::vector<std::size_t> rows_;
  std::vector<int> columns_;
};

}  // namespace pyfic::coder

#include "workbench/stream/edge_syntax.hpp"

#include <initializer_list>

#include "base/disjoint_sets.hpp"
#include "base/parallel.hpp"
#include "workbench/geometry.hpp"
#include "workbench/stream/symbols.hpp"

namespace pyfic::stream {
namespace {

struct Edges {
  bool top = false;
  bool left = false;
};

std::size_t pack(std::initializer_list<bool> bits) {
  std::size_t packed = 0;
  for (const bool bit : bits) packed = 2 * packed + (bit ? 1 : 0);
  return packed;
}

/// The two edges that leave a cell's top left corner, given the edges near them.
class CornerModel {
 public:
  /// `here` and `above` point at this column of this row and of the last, which have margins.
  template <class Coder>
  Edges code(Coder& coder, const Edges* here, const Edges* above, Edges edges) {
    // An outline never ends: what arrives at the corner from the north or the west must leave it.
    const bool north = above->left;
    const bool west = here[-1].top;
    edges.top = coder.code(
        top_[pack({north, west, above->top, above[1].left, here[-1].left, above[-1].top})],
        edges.top);
    if (!north && !west) return {edges.top, edges.top};
    if (north != west && !edges.top) return {false, true};
    return {edges.top,
            coder.code(left_[pack({north, west, edges.top, here[-1].left, above[1].left})],
                       edges.left)};
  }

 private:
  std::array<BitModel, 64> top_;
  std::array<BitModel, 32> left_;
};

/// Codes the edges, and returns the sets of cells that they enclose. `given(row, column)` is the
/// writer's label.
template <class Coder, class Given>
DisjointSets code_edges(Coder& coder, int rows, int columns, const Given& given, Ticker& ticker) {
  CornerModel corners;
  BitModel border;
  DisjointSets parts;
  std::vector<Edges> above(columns + 2);
  std::vector<Edges> here(columns + 2);
  for (int row = 0; row < rows; ++row, here.swap(above)) {
    for (int column = 0; column < columns; ++column) {
      ticker.tick();
      Edges edges{row == 0 || given(row, column) != given(row - 1, column),
                  column == 0 || given(row, column) != given(row, column - 1)};
      if (row > 0 && column > 0) {
        edges = corners.code(coder, &here[column + 1], &above[column + 1], edges);
      } else if (row > 0) {
        edges.top = coder.code(border, edges.top);
      } else if (column > 0) {
        edges.left = coder.code(border, edges.left);
      }
      here[column + 1] = edges;
      const int cell = parts.add();
      if (!edges.left) parts.join(cell, cell - 1);
      if (!edges.top) parts.join(cell, cell - columns);
    }
  }
  return parts;
}

/// Returns each cell's label. A range may have several parts, so each part says whose it is.
template <class Coder, class Given>
std::vector<std::int32_t> code_cells(Coder& coder, int height, int width, int side,
                                     const Given& given, const Execution& execution) {
  const int rows = (height - 1) / side + 1;
  const int columns = (width - 1) / side + 1;
  Ticker ticker(execution, 2 * std::int64_t{rows} * columns);
  DisjointSets parts = code_edges(coder, rows, columns, given, ticker);
  std::vector<std::int32_t> cells(static_cast<std::size_t>(rows) * columns);
  BitModel is_new;
  for (int cell = 0, count = 0; cell < rows * columns; ++cell) {
    ticker.tick();
    if (const int first = parts.find(cell); first < cell) {
      cells[cell] = cells[first];
      continue;
    }
    const int label = given(cell / columns, cell % columns);
    const bool begins = count == 0 || coder.code(is_new, label == count);
    cells[cell] = begins ? count++ : coder.code_uniform(count, label);
  }
  return cells;
}

}  // namespace

int cell_side(LabelView labels) {
  int side = 0;
  for (int y = 0; y < labels.height && side != 1; ++y) {
    const std::int32_t* row = labels.row(y);
    if (y > 0 && !std::equal(row, row + labels.width, labels.row(y - 1))) side = std::gcd(side, y);
    for (int x = 1; x < labels.width; ++x) {
      if (row[x] != row[x - 1]) side = std::gcd(side, x);
    }
  }
  return side == 0 ? std::max(labels.height, labels.width) : side;
}

void write_edge_map(RangeWriter& writer, LabelView labels, int side, const Execution& execution) {
  const auto given = [&](int row, int column) { return labels(row * side, column * side); };
  code_cells(writer, labels.height, labels.width, side, given, execution);
}

std::vector<std::int32_t> read_edge_map(RangeReader& reader, int height, int width, int side,
                                        const Execution& execution) {
  const auto unknown = [](int /*row*/, int /*column*/) { return 0; };
  const std::vector<std::int32_t> cells =
      code_cells(reader, height, width, side, unknown, execution);
  return expand_cells(cells, height, width, side);
}

}  // namespace pyfic::stream

#include "base/parallel.hpp"
#include "workbench/merge/steps.hpp"

namespace pyfic::merge {
namespace {

/// The edge map spends most of its bits where an outline turns or forks. This is a turn's cost
/// in straight edges.
constexpr double kTurnEdges = 1;
constexpr int kOutside = -1;

/// The labels round a cell, clockwise from the one above; the even ones share an edge with it.
using Ring = std::array<int, 8>;

Ring ring_of(const Cells& grid, std::span<const std::int32_t> labels, int cell) {
  static constexpr Ring kDown{-1, -1, 0, 1, 1, 1, 0, -1};
  static constexpr Ring kAcross{0, 1, 1, 1, 0, -1, -1, -1};
  Ring ring{};
  for (std::size_t i = 0; i < ring.size(); ++i) {
    const int row = cell / grid.columns() + kDown[i];
    const int column = cell % grid.columns() + kAcross[i];
    const bool is_inside = holds({0, 0, grid.rows(), grid.columns()}, row, column);
    ring[i] = is_inside ? labels[row * grid.columns() + column] : kOutside;
  }
  return ring;
}

/// Whether the cell has neighbours in its region, and they stay in touch along the ring.
bool can_leave(const Ring& ring, int label) {
  int groups = 0;
  int sides = 0;
  for (std::size_t i = 0; i < ring.size(); i += 2) {
    if (ring[i] != label) continue;
    ++sides;
    if (ring[i + 1] != label || ring[(i + 2) % ring.size()] != label) ++groups;
  }
  return sides > 0 && groups <= 1;
}

/// The edges of the cell and the turns at its corners, were it given `label`.
double outline_edges(const Ring& ring, int label) {
  double edges = 0;
  for (std::size_t i = 0; i < ring.size(); i += 2) {
    const int side = ring[i];
    const int corner = ring[i + 1];
    const int next = ring[(i + 2) % ring.size()];
    if (side != label && side != kOutside) edges += 1;
    const bool runs_one_way = label != side || next != corner;
    const bool runs_the_other = label != next || side != corner;
    if (corner != kOutside && runs_one_way && runs_the_other) edges += kTurnEdges;
  }
  return edges;
}

/// The error of one cell under a region's best map, as that stands.
double cell_error(const Cells& grid, const Region& region, int cell) {
  const Score map = region.best();
  const double gain = map.scale / 4;
  double bias = map.offset;
  BlockSums sums{};
  if (!region.trials().empty()) {
    const Trial& trial = region.trials().front();
    sums = grid.sums({&cell, 1}, trial.placement);
    if (grid.levels().removes_mean()) {
      bias -=
          gain * static_cast<double>(trial.sums.sum) / static_cast<double>(region.totals().pixels);
    }
  }
  const Moments& range = grid.moments(cell);
  const double pixels = static_cast<double>(grid.box(cell).height) * grid.box(cell).width;
  const auto real = [](std::int64_t sum) { return static_cast<double>(sum); };
  // Equation (7) of Hartenstein and Saupe.
  return gain * (gain * real(sums.squares) + 2 * (bias * real(sums.sum) - real(sums.product))) +
         bias * (bias * pixels - 2 * real(range.sum)) + real(range.squares);
}

}  // namespace

void move_outlines(const Cells& grid, std::span<const Region> regions,
                   std::span<std::int32_t> labels, double edge_price, const Execution& execution) {
  Ticker ticker(execution, grid.size());
  for (int cell = 0; cell < grid.size(); ++cell) {
    ticker.tick();
    const Ring ring = ring_of(grid, labels, cell);
    const int own = labels[cell];
    if (std::ranges::count(ring, own) == std::ssize(ring) || !can_leave(ring, own)) continue;
    const auto cost = [&](int label) {
      return cell_error(grid, regions[label], cell) + edge_price * outline_edges(ring, label);
    };
    double least = cost(own);
    for (std::size_t i = 0; i < ring.size(); i += 2) {
      if (ring[i] == own || ring[i] == kOutside) continue;
      if (const double moved = cost(ring[i]); moved < least) {
        least = moved;
        labels[cell] = ring[i];
      }
    }
  }
}

}  // namespace pyfic::merge

#include "codec/decoding/filter.hpp"

namespace pyfic::codec {
namespace {

constexpr int kCellLog = 2;
constexpr int kCellSide = 1 << kCellLog;

/// Only clipped differences count, and most along a leaf's long side.
constexpr Filter kCellFilter = [] {
  constexpr std::int8_t kClipped[kTreeClasses][kClippedCount] = {
      {0, 0, 0, 0, 0, 0},     {14, 0, 1, 1, -2, 0},  {20, 1, 2, 2, 3, 0}, {0, 14, 1, 1, 0, -2},
      {18, 18, 4, 4, -6, -6}, {24, 18, 5, 5, 2, -5}, {1, 20, 2, 2, 0, 3}, {18, 24, 5, 5, -5, 2},
      {18, 18, 7, 7, 4, 4},   {4, 4, 3, 3, -3, -3},  {8, 8, 6, 6, 5, 5}};
  Filter filter{FilterKind::kChroma, {}};  // That kind has the clipped taps alone.
  for (int kind = 0; kind < kTreeClasses; ++kind)
    std::ranges::copy(kClipped[kind], filter.taps[kind].begin() + kOffsetCount);
  return filter;
}();

/// Extended.
Plane cell_means(const Plane& plane) {
  Plane means((plane.height() + kCellSide - 1) / kCellSide,
              (plane.width() + kCellSide - 1) / kCellSide);
  const auto average = PYFIC_DISPATCH(average_cells);
  for (int y = 0; y < means.height(); ++y)
    average(plane.row(y * kCellSide), plane.stride(), means.width(), means.row(y));
  means.extend();
  return means;
}

Plane filter_cells(const Plane& means, std::span<const Leaf> leaves, const StepTable& steps,
                   const Shades& shades) {
  std::vector<Leaf> kept(leaves.size() + 1);
  std::size_t count = 0;
  // The leaves that hold the cells' first pixels. A branch here would be unpredictable.
  for (const Leaf& leaf : leaves) {
    kept[count] = leaf;
    count += (leaf.y | leaf.x) % kCellSide == 0 ? 1 : 0;
  }
  kept.resize(count);
  for (Leaf& leaf : kept) {
    if (leaf.mapping.has_terms) leaf.mapping = {.source = Source::kCentre};
    leaf.y >>= kCellLog;
    leaf.x >>= kCellLog;
    leaf.log_height = static_cast<std::uint8_t>(std::max(leaf.log_height - kCellLog, 0));
    leaf.log_width = static_cast<std::uint8_t>(std::max(leaf.log_width - kCellLog, 0));
  }
  return restore(means, kept, kCellFilter, Limits(steps, shades, kCellLog));
}

}  // namespace

void smooth_cells(Plane& plane, std::span<const Leaf> leaves, const StepTable& steps,
                  const Shades& shades) {
  const Plane means = cell_means(plane);
  const Plane smoothed = filter_cells(means, leaves, steps, shades);
  const auto shift = PYFIC_DISPATCH(shift_cells);
  for (int y = 0; y < means.height(); ++y)
    shift(means.row(y), smoothed.row(y), means.width(), plane.row(y * kCellSide), plane.stride());
  plane.extend();
}

}  // namespace pyfic::codec

#include "engine/searches/fft/tiling.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace pyfic {
namespace {

/// Longer sides put a transform's lines out of the first-level cache, and its planes out of the
/// second.
constexpr int kLongestFastSide = 256;

/// One direction of the planes.
struct Axis {
  int pixels;
  bool wraps;

  /// The number of samples in a period of the plane, or 0 if it has none that a tile could use.
  [[nodiscard]] int period() const { return wraps && pixels % 2 == 0 ? pixels / 2 : 0; }
  /// The samples at which a domain may start.
  [[nodiscard]] int starts(int extent) const {
    return wraps ? (pixels + 1) / 2 : std::max(pixels / 2 - extent + 1, 0);
  }
  /// How many of them one tile serves; below 1 if it is too short.
  [[nodiscard]] int reach(int side, int extent) const {
    return side == period() ? side : side - extent + 1;
  }
  [[nodiscard]] double samples_transformed(int side, int extent) const {
    if (reach(side, extent) < 1) return std::numeric_limits<double>::infinity();
    return side * std::ceil(std::max(starts(extent), 1) / static_cast<double>(reach(side, extent)));
  }
};

Axis down(const DomainPool& domains) { return {domains.extent().height, domains.wraps()}; }
Axis across(const DomainPool& domains) { return {domains.extent().width, domains.wraps()}; }

/// The time for each sample, against that in a tile of the longest fast side.
double side_cost(int side) {
  const double doublings = std::log2(static_cast<double>(side) / kLongestFastSide);
  return 1 + doublings * (doublings > 0 ? 0.35 : 0.04);
}

int choose_side(Axis axis, int extent, Fft fft) {
  const auto cost = [&](int side) {
    return axis.samples_transformed(side, extent) * side_cost(side);
  };
  int best = kLeastRadix2Side;
  for (int side = best; side / 2 < axis.starts(extent) + extent; side *= 2) {
    if (cost(side) < cost(best)) best = side;
  }
  // pocketfft takes any length, so a whole plane may be one tile.
  const int whole =
      axis.period() > 0 ? axis.period() : std::max(axis.starts(extent), 1) + extent - 1;
  return fft == Fft::kPocketfft && cost(whole) < cost(best) ? whole : best;
}

}  // namespace

Shape choose_tile_size(const DomainPool& domains, Shape domain, Fft fft) {
  return {choose_side(down(domains), domain.height, fft),
          choose_side(across(domains), domain.width, fft)};
}

std::vector<Tile> cut_tiles(const DomainPool& domains, Shape size, Shape smallest, Shape largest) {
  const Shape reach{down(domains).reach(size.height, largest.height),
                    across(domains).reach(size.width, largest.width)};
  const int phases = 1 + domains.step() % 2;
  std::vector<Tile> tiles;
  for (int y = 0; y < down(domains).starts(smallest.height); y += reach.height) {
    for (int x = 0; x < across(domains).starts(smallest.width); x += reach.width) {
      for (int phase = 0; phase < phases * phases; ++phase) {
        tiles.push_back({2 * y + phase / 2, 2 * x + phase % 2, reach});
      }
    }
  }
  return tiles;
}

double tiling_cost(const DomainPool& domains, Shape size, Shape domain) {
  return (domains.step() % 2 == 0 ? 1 : 4) *
         down(domains).samples_transformed(size.height, domain.height) * side_cost(size.height) *
         across(domains).samples_transformed(size.width, domain.width) * side_cost(size.width);
}

}  // namespace pyfic

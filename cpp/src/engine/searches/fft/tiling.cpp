#include "engine/searches/fft/tiling.hpp"

#include "fft/overlap_save.hpp"

namespace pyfic {
namespace {

/// One direction of the planes, for domains of `extent` samples in a source of `pixels`.
TiledAxis axis_of(int pixels, bool wraps, int extent) {
  return {wraps ? (pixels + 1) / 2 : std::max(pixels / 2 - extent + 1, 0), extent,
          wraps && pixels % 2 == 0 ? pixels / 2 : 0, kLongestFastSide<float>};
}

TiledAxis down(const DomainPool& domains, Shape domain) {
  return axis_of(domains.extent().height, domains.wraps(), domain.height);
}

TiledAxis across(const DomainPool& domains, Shape domain) {
  return axis_of(domains.extent().width, domains.wraps(), domain.width);
}

int choose_side(const TiledAxis& axis, Fft fft) {
  const int best = axis.best_side();
  // pocketfft takes any length, so a whole plane may be one tile.
  const int whole = axis.period > 0 ? axis.period : std::max(axis.starts, 1) + axis.extent - 1;
  return fft == Fft::kPocketfft && axis.cost(whole) < axis.cost(best) ? whole : best;
}

}  // namespace

Shape choose_tile_size(const DomainPool& domains, Shape domain, Fft fft) {
  return {choose_side(down(domains, domain), fft), choose_side(across(domains, domain), fft)};
}

std::vector<PoolTile> cut_tiles(const DomainPool& domains, Shape size, Shape smallest,
                                Shape largest) {
  const Shape reach{down(domains, largest).reach(size.height),
                    across(domains, largest).reach(size.width)};
  const int phases = 1 + domains.step() % 2;
  std::vector<PoolTile> tiles;
  for (int y = 0; y < down(domains, smallest).starts; y += reach.height) {
    for (int x = 0; x < across(domains, smallest).starts; x += reach.width) {
      for (int phase = 0; phase < phases * phases; ++phase) {
        tiles.push_back({2 * y + phase / 2, 2 * x + phase % 2, reach});
      }
    }
  }
  return tiles;
}

double tiling_cost(const DomainPool& domains, Shape size, Shape domain) {
  return (domains.step() % 2 == 0 ? 1 : 4) * down(domains, domain).cost(size.height) *
         across(domains, domain).cost(size.width);
}

}  // namespace pyfic

#include <limits>
#include <stdexcept>

#include "codec/pictures/tile_decoder.hpp"
#include "pyfic/codec.hpp"

namespace pyfic {

std::vector<Map> read_maps(std::span<const std::uint8_t> stream, int plane, std::size_t most_maps,
                           const Execution& execution) {
  using namespace codec;
  const auto [header, tiles] = read_stream(stream);
  if (plane < 0 || plane >= header.layout.channels)
    throw std::invalid_argument("plane must be less than the number of channels");
  const TileGrid grid(header.layout);
  std::vector<Map> maps;
  for (std::size_t index = 0; index < grid.count() && maps.size() <= most_maps; ++index) {
    if (execution.progress)
      execution.progress(static_cast<double>(index) / static_cast<double>(grid.count()));
    const Rect tile = grid[index];
    const TileCode code = read_tile(tiles[index], header, tile);
    for (const Leaf& leaf : code.planes[plane].leaves) {
      Map map{.y = tile.y + leaf.y,
              .x = tile.x + leaf.x,
              .height = 1 << leaf.log_height,
              .width = 1 << leaf.log_width,
              .offset = static_cast<double>(leaf.mean) / kSamplesPerLevel,
              .error = std::numeric_limits<double>::quiet_NaN()};
      if (const Mapping& mapping = leaf.mapping; mapping.source >= Source::kCentre) {
        map.domain_y = tile.y + 2 * mapping.domain[kY];
        map.domain_x = tile.x + 2 * mapping.domain[kX];
        map.isometry = mapping.isometry;
        map.scale = mapping.scale / 16.0;
      }
      maps.push_back(map);
    }
  }
  return maps;
}

}  // namespace pyfic

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "base/require.hpp"
#include "engine/domain_pool.hpp"
#include "engine/ranges.hpp"

namespace pyfic {
namespace {

/// Throws unless the domain lies in the source. Returns false for the map that a search gives a
/// range which no domain fits.
bool has_domain(const Map& map, std::size_t row, GrayView source, const Pool& pool) {
  require(map.isometry >= 0 && map.isometry <= 7, "maps", row, "isometry must be from 0 to 7");
  const Window window({1, pool.wrap, 8, pool.shrink}, {source.height, source.width},
                      {map.y, map.x, map.height, map.width}, static_cast<int>(map.isometry));
  if (window.empty() && map.domain_y == 0 && map.domain_x == 0 && map.isometry == 0) return false;
  require(window.holds(map.domain_y, map.domain_x), "maps", row,
          pool.wrap ? "domain_y, domain_x is outside the source"
                    : "the domain is not inside the source, and the pool does not wrap");
  return true;
}

Score score_map(GrayView image, GrayView source, const Map& map, int shrink,
                const CollageError& collage) {
  const auto isometry = static_cast<int>(map.isometry);
  const auto [height, width] = shape_of(map).turned(isometry);
  // A pool of this one domain.
  const DomainPool pool(image, source, {.step = shrink, .shrink = shrink}, {height, width},
                        Rect{map.domain_y, map.domain_x, shrink * height, shrink * width});
  const View<const std::int16_t> domain{pool.block(0, 0), height, width, pool.stride()};
  const Turned turned(domain, isometry);
  std::int64_t product = 0;
  for (int y = 0; y < map.height; ++y) {
    for (int x = 0; x < map.width; ++x) product += image(map.y + y, map.x + x) * turned(y, x);
  }
  return collage(moments_of(domain, {0, 0, height, width}), product);
}

}  // namespace

void score(GrayView image, std::span<Map> maps, const Codebook& codebook,
           const Execution& execution) {
  const GrayView source = codebook.source.data != nullptr ? codebook.source : image;
  check_picture(image, "image");
  check_picture(source, "source");
  check_pool(codebook.pool);
  const Levels levels(codebook.quantizer);
  std::vector<bool> has_domains(maps.size());
  std::int64_t largest = 1;
  for (std::size_t row = 0; row < maps.size(); ++row) {
    const Map& map = maps[row];
    check_box(image, {map.y, map.x, map.height, map.width}, "maps", row);
    has_domains[row] = has_domain(map, row, source, codebook.pool);
    largest = std::max(largest, shape_of(map).area());
  }
  parallel_in_batches(maps.size(), 1 + (1 << 18) / largest, execution, [&](std::size_t row) {
    Map& map = maps[row];
    const CollageError collage(levels, shape_of(map).area(),
                               moments_of(image, {map.y, map.x, map.height, map.width}));
    const Score found =
        has_domains[row] ? score_map(image, source, map, codebook.pool.shrink, collage)
                         : Score{0, collage.flat().offset, std::numeric_limits<double>::infinity()};
    map.scale = found.scale;
    map.offset = found.offset;
    map.error = found.error;
  });
}

}  // namespace pyfic

#include <limits>
#include <stdexcept>
#include <string>

#include "base/isometry.hpp"
#include "base/parallel.hpp"
#include "engine/matcher.hpp"
#include "engine/ranges.hpp"
#include "pyfic/search.hpp"

namespace pyfic {
namespace {

/// Throws unless the domain lies in the source. Returns false for the map that a search gives a
/// range which no domain fits.
bool has_domain(const Map& map, std::size_t row, GrayView source, const Pool& pool) {
  const auto refuse_map = [&](const char* reason) {
    throw std::invalid_argument("maps[" + std::to_string(row) + "]: " + reason);
  };
  if (map.isometry < 0 || map.isometry > 7) refuse_map("isometry must be from 0 to 7");
  const Window window({1, pool.wrap, 8, pool.shrink}, {source.height, source.width},
                      {map.y, map.x, map.height, map.width}, static_cast<int>(map.isometry));
  if (window.empty() && map.domain_y == 0 && map.domain_x == 0 && map.isometry == 0) return false;
  if (!window.holds(map.domain_y, map.domain_x)) {
    refuse_map(pool.wrap ? "domain_y, domain_x is outside the source"
                         : "the domain is not inside the source, and the pool does not wrap");
  }
  return true;
}

/// The domain's sums of four, as it lies in the source.
void read_sums(GrayView source, const Map& map, int shrink, View<std::int16_t> sums) {
  const auto wrapped = [](int position, int side) {
    return position < side ? position : position % side;
  };
  for (int i = 0, y = map.domain_y; i < sums.height; ++i, y += shrink) {
    const std::uint8_t* upper = source.row(wrapped(y, source.height));
    const std::uint8_t* lower = source.row(wrapped(y + shrink - 1, source.height));
    for (int j = 0, x = map.domain_x; j < sums.width; ++j, x += shrink) {
      const int a = wrapped(x, source.width);
      const int b = wrapped(x + shrink - 1, source.width);
      sums(i, j) = static_cast<std::int16_t>(upper[a] + upper[b] + lower[a] + lower[b]);
    }
  }
}

Score score_map(GrayView image, GrayView source, const Map& map, int shrink,
                const CollageError& collage) {
  const auto isometry = static_cast<int>(map.isometry);
  const auto [height, width] = Shape{map.height, map.width}.turned(isometry);
  std::vector<std::int16_t> samples(static_cast<std::size_t>(height) * width);
  const View<std::int16_t> domain{samples.data(), height, width, width};
  read_sums(source, map, shrink, domain);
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
    largest = std::max(largest, Shape{map.height, map.width}.area());
  }
  parallel_in_batches(maps.size(), 1 + (1 << 18) / largest, execution, [&](std::size_t row) {
    Map& map = maps[row];
    const CollageError collage(levels, Shape{map.height, map.width}.area(),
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

#include "base/parallel.hpp"
#include "base/require.hpp"
#include "codec/internals.hpp"
#include "codec/pictures/tiles/tile_decoder.hpp"
#include "engine/collage_error.hpp"

namespace pyfic::codec {
namespace {

constexpr double kUnknownError = std::numeric_limits<double>::quiet_NaN();

Map flat_map(const Rect& tile, const Rect& box, int sample) {
  return {.y = tile.y + box.y,
          .x = tile.x + box.x,
          .height = box.height,
          .width = box.width,
          .offset = static_cast<double>(sample) / kSamplesPerLevel,
          .error = kUnknownError};
}

Map map_of(const Rect& tile, const Leaf& leaf) {
  Map map = flat_map(tile, leaf.block().box(), leaf.mean);
  if (const Mapping& mapping = leaf.mapping; mapping.source >= Source::kCentre) {
    map.domain_y = tile.y + 2 * mapping.domain[kY];
    map.domain_x = tile.x + 2 * mapping.domain[kX];
    map.isometry = mapping.isometry;
    map.scale = mapping.scale / 16.0;
  }
  return map;
}

/// No map can stand for a palette or a copy, so runs of their pixels do, joined downwards where
/// they are alike.
void add_runs(const Rect& tile, const Rect& box, const Plane& plane, std::vector<Map>& maps) {
  std::vector<std::size_t> above(box.width);
  for (int y = box.y; y < box.y + box.height; ++y) {
    const Sample* row = plane.row(y) + box.x;
    for (int x = 0, end = 0; x < box.width; x = end) {
      while (end < box.width && row[end] == row[x]) ++end;
      const Map run = flat_map(tile, {y, box.x + x, 1, end - x}, row[x]);
      if (Map* last = above[x] > 0 ? &maps[above[x] - 1] : nullptr;
          last != nullptr && last->y + last->height == run.y && last->width == run.width &&
          last->offset == run.offset) {
        ++last->height;
      } else {
        maps.push_back(run);
        above[x] = maps.size();
      }
    }
  }
}

/// Nor can one stand for terms, so flat blocks do, halved while their squared error is over `most`.
void add_halves(const Rect& tile, Rect box, const Plane& plane, double most,
                std::vector<Map>& maps) {
  const Moments moments = moments_of(plane.view(box), frame_of(box));
  const auto sum = static_cast<double>(moments.sum);
  const double mean = sum / (box.height * box.width);
  if (static_cast<double>(moments.squares) - sum * mean <= most) {
    maps.push_back(flat_map(tile, box, static_cast<int>(std::lround(mean))));
    return;
  }
  const bool is_tall = box.height > box.width;
  const int half = (is_tall ? box.height : box.width) /= 2;
  add_halves(tile, box, plane, most, maps);
  (is_tall ? box.y : box.x) += half;
  add_halves(tile, box, plane, most, maps);
}

bool is_under_copy(const Copies& copies, const Rect& box) {
  for (int row = box.y / kCopySide; row * kCopySide < box.y + box.height; ++row) {
    for (int column = box.x / kCopySide; column * kCopySide < box.x + box.width; ++column)
      if (copies.at(row, column).is_copy()) return true;
  }
  return false;
}

void add_maps(const Rect& tile, TileCode& code, const Header& header, int plane,
              std::vector<Map>& maps) {
  if (code.palette) {
    add_runs(tile, frame_of(tile), planes_of(*code.palette, header).planes[plane], maps);
    return;
  }
  const auto has_terms = [](const Leaf& leaf) { return leaf.mapping.has_terms; };
  std::vector<Plane> decoded;
  if (!code.copies.empty() || std::ranges::any_of(code.planes[plane].leaves, has_terms))
    decoded = render_planes(code, header);
  const double step = std::ldexp(Steps(code.planes[plane].step_index)[0], -kMeanShift);
  for (const Leaf& leaf : code.planes[plane].leaves) {
    if (const Rect box = leaf.block().box(); is_under_copy(code.copies, box)) {
      add_runs(tile, box, decoded[plane], maps);
    } else if (leaf.mapping.has_terms) {
      add_halves(tile, box, decoded[plane], step * step / 4, maps);
    } else {
      maps.push_back(map_of(tile, leaf));
    }
  }
}

/// Calls add(tile, code, maps) for each tile, until there are over `most_maps`.
template <class Add>
std::vector<Map> collect(const Stream& stream, std::size_t most_maps, const Execution& execution,
                         const Add& add) {
  const TileGrid grid(stream.header.layout);
  std::vector<Map> maps;
  for (std::size_t index = 0; index < grid.count() && maps.size() <= most_maps; ++index) {
    report_progress(execution, index, grid.count());
    TileCode code = read_tile(stream.tiles[index], stream.header, grid[index]);
    add(grid[index], code, maps);
  }
  return maps;
}

Stream read_stream_with_plane(std::span<const std::uint8_t> stream, int plane) {
  Stream parsed = read_stream(stream);
  require(plane >= 0 && plane < parsed.header.layout.channels,
          "plane must be less than the number of channels");
  return parsed;
}

}  // namespace

std::vector<Map> read_leaves(std::span<const std::uint8_t> stream, int plane, std::size_t most_maps,
                             const Execution& execution) {
  return collect(read_stream_with_plane(stream, plane), most_maps, execution,
                 [&](const Rect& tile, const TileCode& code, std::vector<Map>& maps) {
                   if (code.palette) return;
                   for (const Leaf& leaf : code.planes[plane].leaves)
                     maps.push_back(map_of(tile, leaf));
                 });
}

}  // namespace pyfic::codec

std::vector<pyfic::Map> pyfic::read_maps(std::span<const std::uint8_t> stream, int plane,
                                         std::size_t most_maps, const Execution& execution) {
  using namespace codec;
  const Stream parsed = read_stream_with_plane(stream, plane);
  return collect(parsed, most_maps, execution,
                 [&](const Rect& tile, TileCode& code, std::vector<Map>& maps) {
                   add_maps(tile, code, parsed.header, plane, maps);
                 });
}

std::vector<pyfic::Map> pyfic::read_copies(std::span<const std::uint8_t> stream,
                                           const Execution& execution) {
  using namespace codec;
  return collect(read_stream(stream), SIZE_MAX, execution,
                 [](const Rect& tile, const TileCode& code, std::vector<Map>& maps) {
                   code.copies.for_each([&](const Rect& cell, Offset offset) {
                     Map& map = maps.emplace_back(flat_map(tile, cell, 0));
                     map.domain_y = map.y + offset.y;
                     map.domain_x = map.x + offset.x;
                     map.scale = 1;
                   });
                 });
}

#pragma once

// Where the pixels of a range and of its domain lie.

#include "base/standard.hpp"
#include "pyfic/code.hpp"
#include "pyfic/image.hpp"

namespace pyfic {

inline Rect range_of(const Map& map) { return {map.y, map.x, map.height, map.width}; }

inline std::vector<Rect> ranges_of(std::span<const Map> maps) {
  std::vector<Rect> ranges(maps.size());
  std::ranges::transform(maps, ranges.begin(), range_of);
  return ranges;
}

/// A flat black map, whose error is unknown.
inline Map blank_map(const Rect& range) {
  Map map{range.y, range.x, range.height, range.width};
  map.error = std::numeric_limits<double>::quiet_NaN();
  return map;
}

inline bool flips_columns(const Map& map) { return (map.isometry & 1) != 0; }
inline bool flips_rows(const Map& map) { return (map.isometry & 2) != 0; }
inline bool transposes(const Map& map) { return (map.isometry & 4) != 0; }

/// The domain's extent in full-resolution pixels.
inline int domain_height(const Map& map) { return 2 * (transposes(map) ? map.width : map.height); }
inline int domain_width(const Map& map) { return 2 * (transposes(map) ? map.height : map.width); }

/// Each pixel's index into `ranges`, which tile the picture.
std::vector<std::int32_t> paint_labels(std::span<const Rect> ranges, int height, int width);

/// The label of each pixel, from those of a grid of square cells that the border cuts short.
std::vector<std::int32_t> expand_cells(std::span<const std::int32_t> cells, int height, int width,
                                       int side);

/// Renumbers labels below `count` in the order of their first appearance, and returns the old
/// number of each new one.
std::vector<std::int32_t> renumber(std::span<std::int32_t> labels, std::size_t count);

}  // namespace pyfic

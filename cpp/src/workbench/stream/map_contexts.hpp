#pragma once

// What a map's symbols are predicted from. The stream codes by these, and the fractal coder prices
// its choices by them.

#include "engine/levels.hpp"
#include "engine/window.hpp"
#include "workbench/stream/symbols.hpp"

namespace pyfic::stream {

inline constexpr int kSizeClasses = 6;
inline constexpr int kContrasts = 7;
inline constexpr int kColumnClasses = 4;

/// The codec's grid has scales in quarters, from -2 to 2, and offsets in 32nds, below 256.
inline constexpr int kGridScales = 17;
inline constexpr int kGridWholes = 256;

inline int size_class(Shape range) {
  return std::min(bit_length(range.area()) / 2, kSizeClasses - 1);
}

/// A domain that is far along one axis tends to be far along the other.
inline int column_class(int row_length) { return std::min(row_length / 2, kColumnClasses - 1); }

struct Prediction {
  int level;
  /// How much the neighbours differ, and so how far off `level` may be.
  int contrast;
};

/// Predicts the level of a range's offset. level(y, x) gives those above and left of its first
/// pixel, which is in column `x` of the box's first row.
template <class LevelAt>
Prediction predict_offset(const Levels& levels, const Rect& box, int x, int picture_width,
                          const LevelAt& level) {
  const int y = box.y;
  if (y == 0 || x == 0) {
    return {y > 0   ? level(y - 1, x)
            : x > 0 ? level(y, x - 1)
                    : levels.offset_count() / 2,
            kContrasts - 1};
  }
  const int west = level(y, x - 1);
  const int north = level(y - 1, box.x + box.width / 2);
  const int north_west = level(y - 1, x - 1);
  const int north_east = level(y - 1, std::min(box.x + box.width, picture_width - 1));
  // ScaleMean's offsets are a small copy of the picture, whose slopes go on. ScaleOffset's also
  // hold the unknown mean of the domain, which only averaging lessens.
  const int eighths = levels.removes_mean() ? 5 * west + 5 * north - 3 * north_west + north_east
                                            : 3 * west + 3 * north + north_west + north_east;
  const int differences =
      std::abs(west - north_west) + std::abs(north - north_west) + std::abs(north - north_east);
  return {std::clamp((eighths + 4) / 8, 0, levels.offset_count() - 1),
          std::min(bit_length(differences * 64 / levels.offset_count()), kContrasts - 1)};
}

/// Between a level of the quantizer and the whole part of an offset on the codec's grid.
inline int whole_of(const Levels& levels, int level) {
  return level * 255 / (levels.offset_count() - 1);
}
inline int level_of(const Levels& levels, int whole) {
  return whole * (levels.offset_count() - 1) / 255;
}

/// The positions that can be stored for a domain along one axis, numbered from 0.
struct DomainAxis {
  /// An edge looks alike at every size, so domains gather round the one that is `centred` on their
  /// range.
  DomainAxis(const Positions& places, int its_step, int centred)
      : first(places.first),
        step(its_step),
        count(index(places.last) + 1),
        guess(index(std::clamp(centred, places.first, std::max(places.first, places.last)))) {}

  [[nodiscard]] int index(int position) const { return (position - first) / step; }
  [[nodiscard]] int position(int index) const { return first + index * step; }

  int first;
  int step;
  int count;
  int guess;
};

/// The domains that can be stored for a range, which include those that would have to wrap.
struct DomainAxes {
  DomainAxes(const Pool& pool, Shape picture, const Rect& range, int isometry)
      : window({pool.step, true, pool.isometries, pool.shrink, pool.radius}, picture, range,
               isometry),
        down(window.down, pool.step,
             range.y + range.height / 2 - shape_of(range).turned(isometry).height),
        across(window.across, pool.step,
               range.x + range.width / 2 - shape_of(range).turned(isometry).width) {}

  Window window;
  DomainAxis down;
  DomainAxis across;
};

}  // namespace pyfic::stream

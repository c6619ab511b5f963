#include "workbench/validate.hpp"

#include "base/require.hpp"
#include "engine/ranges.hpp"
#include "engine/window.hpp"
#include "workbench/geometry.hpp"

namespace pyfic {
namespace {

/// Far beyond any useful scale or offset, and small enough that the decoder's floats stay finite.
constexpr double kMaxCoefficient = 1e6;

[[noreturn]] void refuse_row(std::size_t row, const std::string& reason) {
  throw std::invalid_argument("maps[" + std::to_string(row) + "]: " + reason);
}

void check_map(const FractalCode& code, std::size_t row) {
  const Map& map = code.maps[row];
  const auto check = [row](bool condition, const char* complaint) {
    require(condition, "maps", row, complaint);
  };
  check(map.height >= 1 && map.width >= 1, "height and width must be at least 1");
  check(map.y >= 0 && map.x >= 0 && map.y <= code.height - map.height &&
            map.x <= code.width - map.width,
        "y, x, height and width put the range outside the image");
  check(map.isometry >= 0 && map.isometry <= 7, "isometry must be from 0 to 7");
  check(std::abs(map.scale) <= kMaxCoefficient, "scale must be a number from -1e6 to 1e6");
  check(std::abs(map.offset) <= kMaxCoefficient, "offset must be a number from -1e6 to 1e6");
  if (!holds(frame_of(code), map.domain_y, map.domain_x)) {
    refuse_row(row, "domain_y, domain_x = " + pair_of(map.domain_y, map.domain_x) +
                        " is outside the image");
  }
  const bool fits = map.domain_y + domain_height(map) <= code.height &&
                    map.domain_x + domain_width(map) <= code.width;
  if (!fits && !code.pool.wrap && map.scale != 0) {
    refuse_row(row, "the domain at domain_y, domain_x = " + pair_of(map.domain_y, map.domain_x) +
                        " crosses the border, and the pool does not wrap");
  }
}

/// Ranges cover the image exactly once if, on every row, each begins where another ends. Keeping
/// only how far down each column is covered needs no memory per pixel.
void check_tiling(const FractalCode& code) {
  std::vector<std::size_t> order(code.maps.size());
  for (std::size_t row = 0; row < order.size(); ++row) order[row] = row;
  std::ranges::stable_sort(order, {}, [&](std::size_t row) { return code.maps[row].y; });

  std::vector<int> covered(code.width, 0);
  const auto refuse_gap = [&](int x) {
    throw std::invalid_argument("maps: no range covers the pixel at " + pair_of(covered[x], x));
  };
  for (const std::size_t row : order) {
    const Map& map = code.maps[row];
    for (int x = map.x; x < map.x + map.width; ++x) {
      if (covered[x] > map.y) refuse_row(row, "overlaps another range at " + pair_of(map.y, x));
      if (covered[x] < map.y) refuse_gap(x);
      covered[x] += map.height;
    }
  }
  for (int x = 0; x < code.width; ++x) {
    if (covered[x] < code.height) refuse_gap(x);
  }
}

void check_labels(const FractalCode& code) {
  require(std::ssize(code.labels) == std::int64_t{code.height} * code.width,
          "labels must have the code's shape");
  const auto [least, most] = std::ranges::minmax(code.labels);
  require(
      least >= 0 && most < std::ssize(code.maps),
      "labels must be row numbers of maps, but one is " + std::to_string(least < 0 ? least : most));
  std::vector<Rect> boxes = bounding_boxes(view_of(code.labels, shape_of(code)));
  boxes.resize(code.maps.size());
  for (std::size_t row = 0; row < boxes.size(); ++row) {
    require(!is_empty(boxes[row]), "maps", row, "no pixel of labels belongs to this row");
    require(range_of(code.maps[row]) == boxes[row], "maps", row,
            "y, x, height and width must be the bounding box of its pixels in labels");
  }
}

}  // namespace

void check_code_pool(const Pool& pool) {
  check_pool(pool);
  require(std::max(pool.step, pool.radius.value_or(0)) <= kMaxSide,
          "a code's pool must have a step and a radius of at most 2^24");
  require(
      pool.shrink == 2,
      "a code's pool must have shrink=2: maps from domains of their own size have no attractor. "
      "Use match to search them");
}

void validate(const FractalCode& code) {
  require(std::min(code.height, code.width) >= 1 && std::max(code.height, code.width) <= kMaxSide &&
              std::int64_t{code.height} * code.width <= kMaxCodePixels,
          "shape " + pair_of(code.height, code.width) + " is empty or too large");
  check_code_pool(code.pool);
  for (std::size_t row = 0; row < code.maps.size(); ++row) check_map(code, row);
  if (code.labels.empty()) {
    check_tiling(code);
  } else {
    check_labels(code);
  }
}

std::vector<std::int32_t> range_labels(const FractalCode& code) {
  validate(code);
  if (!code.labels.empty()) return code.labels;
  return paint_labels(ranges_of(code.maps), code.height, code.width);
}

}  // namespace pyfic

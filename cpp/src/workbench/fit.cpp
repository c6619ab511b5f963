#include "base/parallel.hpp"
#include "base/rects.hpp"
#include "base/require.hpp"
#include "engine/ranges.hpp"
#include "pyfic/merge.hpp"
#include "workbench/geometry.hpp"
#include "workbench/validate.hpp"

namespace pyfic {
namespace {

struct Fitter {
  void operator()(const Uniform& uniform) { (*this)(Quadtree{uniform.size, uniform.size}); }

  void operator()(const Quadtree& quadtree) {
    check_square_sizes(quadtree);
    const auto levels = static_cast<int>(
        std::bit_width(static_cast<unsigned>(quadtree.max_size / quadtree.min_size)));
    // Only some squares split, so each level is taken to cost half as much as the one before.
    const auto done = [&](int count) {
      return (1 - std::ldexp(1.0, -count)) / (1 - std::ldexp(1.0, -levels));
    };
    std::vector<Range> squares = uniform_ranges(image.height, image.width, quadtree.max_size);
    for (int level = 0; !squares.empty(); ++level) {
      squares = search_level(quadtree, squares, quadtree.max_size >> level,
                             execution.stage(done(level), done(level + 1)));
    }
    std::ranges::sort(result.code.maps, {}, [](const Map& map) { return std::pair(map.y, map.x); });
  }

  /// Keeps the maps that are good enough, and returns the quarters of the other squares.
  std::vector<Range> search_level(const Quadtree& quadtree, std::span<const Range> squares,
                                  int side, const Execution& stage) {
    const bool may_split = side > quadtree.min_size;
    Search search = method.search;
    search.options.try_emplace("smallest_side", quadtree.min_size);
    // A square that is going to split needs no best map. The papers' searches stay as published.
    if (may_split && search.name == "exact") search.options["tolerance"] = quadtree.tolerance;
    const SearchResult found =
        find_maps(image, squares, method.pool, method.quantizer, search, stage);
    for (const auto& [name, count] : found.counters) result.counters[name] += count;
    std::vector<Range> quarters;
    for (const Map& map : found.maps) {
      if (may_split && std::sqrt(map.error / map.height / map.width) > quadtree.tolerance) {
        const Tiles tiles(range_of(map), {side / 2, side / 2});
        for (std::size_t i = 0; i < tiles.size(); ++i) quarters.push_back({tiles[i]});
      } else {
        result.code.maps.push_back(map);
      }
    }
    return quarters;
  }

  void operator()(const Regions& regions) {
    const View<const std::int32_t> labels = regions.labels;
    require(shape_of(labels) == shape_of(image), "labels must have the image's shape");
    for (int y = 0; y < labels.height; ++y)
      result.code.labels.insert(result.code.labels.end(), labels.row(y),
                                labels.row(y) + labels.width);
    const auto [least, most] = std::ranges::minmax(result.code.labels);
    require(least >= 0 && most < std::ssize(result.code.labels),
            "labels must count the regions from 0");
    search_regions(execution);
  }

  void operator()(const Merged& merged) {
    // A search that cannot serve irregular regions should say so before they are grown.
    const std::uint8_t corner[] = {0, 0};
    const Range trial{{0, 0, 1, 2}, {1, 0}};
    find_maps({corner, 1, 2, 2}, {&trial, 1}, method.pool, method.quantizer, method.search);
    result.code.labels =
        merge_regions(image, merged.count, method.pool, method.quantizer, execution.stage(0, 0.93));
    search_regions(execution.stage(0.93, 1));
  }

  /// Scattered regions have masks as large as the image, too many to hold at once.
  void search_regions(const Execution& stage) {
    constexpr std::size_t kMostMaskBytes = 1 << 26;
    const auto labels = view_of(result.code.labels, shape_of(image));
    const std::vector<Rect> boxes = bounding_boxes(labels);
    for (std::size_t first = 0, last = 0; first < boxes.size(); first = last) {
      std::vector<Range> ranges;
      for (std::size_t bytes = 0; last < boxes.size() && bytes < kMostMaskBytes; ++last) {
        ranges.push_back(labelled_range(labels, static_cast<std::int32_t>(last), boxes[last]));
        bytes += ranges.back().mask.size();
      }
      const SearchResult found =
          find_maps(image, ranges, method.pool, method.quantizer, method.search,
                    stage.stage(share_of(first, boxes.size()), share_of(last, boxes.size())));
      result.code.maps.insert(result.code.maps.end(), found.maps.begin(), found.maps.end());
      for (const auto& [name, count] : found.counters) result.counters[name] += count;
    }
  }

  GrayView image;
  const Method& method;
  const Execution& execution;
  Fit& result;
};

}  // namespace

void check_square_sizes(const Quadtree& quadtree) {
  const int least = quadtree.min_size;
  const int most = quadtree.max_size;
  require(least >= 1 && most >= least && most % least == 0 &&
              std::has_single_bit(static_cast<unsigned>(most / least)),
          "sizes must be at least 1, and max_size min_size times a power of two");
}

Fit fit(GrayView image, const Method& method, const Execution& execution) {
  check_picture(image, "image");
  check_code_pool(method.pool);
  Fit result{{image.height, image.width, method.pool, method.quantizer, {}, {}}, {}};
  std::visit(Fitter{image, method, execution, result}, method.partition);
  return result;
}

}  // namespace pyfic

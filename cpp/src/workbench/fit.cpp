#include "pyfic/fit.hpp"

#include <algorithm>
#include <cmath>

#include "base/parallel.hpp"
#include "base/rects.hpp"
#include "base/require.hpp"
#include "engine/ranges.hpp"
#include "pyfic/merge.hpp"
#include "workbench/square_tree.hpp"
#include "workbench/validate.hpp"

namespace pyfic {
namespace {

struct Fitter {
  void operator()(const Uniform& uniform) { (*this)(Quadtree{uniform.size, uniform.size}); }

  void operator()(const Quadtree& quadtree) {
    SquareTree tree(image, quadtree.min_size, quadtree.max_size, method, quadtree.tolerance);
    tree.grow(
        [&](const SquareTree::Node& node) {
          return std::sqrt(node.map.error / node.map.height / node.map.width) > quadtree.tolerance;
        },
        execution);
    result.code.maps = tree.leaves([](std::size_t /*node*/) { return true; });
    result.counters = tree.counters();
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
    const View<const std::int32_t> labels{result.code.labels.data(), image.height, image.width,
                                          image.width};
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

Fit fit(GrayView image, const Method& method, const Execution& execution) {
  check_picture(image, "image");
  check_code_pool(method.pool);
  Fit result{{image.height, image.width, method.pool, method.quantizer, {}, {}}, {}};
  std::visit(Fitter{image, method, execution, result}, method.partition);
  return result;
}

}  // namespace pyfic

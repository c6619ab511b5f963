#include "engine/ranges.hpp"

#include <algorithm>
#include <stdexcept>

#include "pyfic/search.hpp"

namespace pyfic {

std::vector<Range> uniform_ranges(int height, int width, int size) {
  if (size < 1) throw std::invalid_argument("size must be at least 1");
  std::vector<Range> ranges;
  for (int y = 0; y < height; y += std::min(size, height - y)) {
    for (int x = 0; x < width; x += std::min(size, width - x)) {
      ranges.push_back({{y, x, std::min(size, height - y), std::min(size, width - x)}});
    }
  }
  return ranges;
}

std::vector<Rect> bounding_boxes(View<const std::int32_t> labels) {
  std::vector<Rect> boxes;
  for (int y = 0; y < labels.height; ++y) {
    for (int x = 0; x < labels.width; ++x) {
      const std::int32_t label = labels(y, x);
      if (label < 0) continue;
      if (label >= std::ssize(boxes)) boxes.resize(static_cast<std::size_t>(label) + 1);
      Rect& box = boxes[label];
      if (box.height == 0) box = {y, x, 1, 1};
      const int left = std::min(box.x, x);
      box = {box.y, left, y + 1 - box.y, std::max(box.x + box.width, x + 1) - left};
    }
  }
  return boxes;
}

std::vector<Range> labelled_ranges(View<const std::int32_t> labels) {
  std::vector<Range> ranges;
  for (const Rect& box : bounding_boxes(labels)) {
    const auto label = static_cast<std::int32_t>(ranges.size());
    std::vector<std::uint8_t>& mask = ranges.emplace_back(Range{box}).mask;
    mask.reserve(static_cast<std::size_t>(box.height) * box.width);
    for (int y = box.y; y < box.y + box.height; ++y) {
      for (int x = box.x; x < box.x + box.width; ++x) mask.push_back(labels(y, x) == label ? 1 : 0);
    }
    if (std::ranges::count(mask, 0) == 0) mask = {};
  }
  return ranges;
}

}  // namespace pyfic

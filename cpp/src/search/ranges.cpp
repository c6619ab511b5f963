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

std::vector<Range> labelled_ranges(View<const std::int32_t> labels) {
  std::vector<Range> ranges;
  for (int y = 0; y < labels.height; ++y) {
    for (int x = 0; x < labels.width; ++x) {
      const std::int32_t label = labels(y, x);
      if (label < 0) continue;
      if (label >= std::ssize(ranges)) ranges.resize(static_cast<std::size_t>(label) + 1);
      Rect& box = ranges[label].box;
      if (box.height == 0) box = {y, x, 1, 1};
      const int left = std::min(box.x, x);
      box = {box.y, left, y + 1 - box.y, std::max(box.x + box.width, x + 1) - left};
    }
  }
  std::int32_t label = 0;
  for (auto& [box, mask] : ranges) {
    mask.reserve(static_cast<std::size_t>(box.height) * box.width);
    for (int y = box.y; y < box.y + box.height; ++y) {
      for (int x = box.x; x < box.x + box.width; ++x) mask.push_back(labels(y, x) == label ? 1 : 0);
    }
    if (std::ranges::count(mask, 0) == 0) mask = {};
    ++label;
  }
  return ranges;
}

}  // namespace pyfic

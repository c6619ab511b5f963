#include "engine/ranges.hpp"

#include "base/rects.hpp"
#include "base/require.hpp"

namespace pyfic {

void check_picture(GrayView picture, const char* name) {
  // This keeps positions inside a wrapped domain, up to three doubled sides away, within an int.
  constexpr int kLongestSide = 1 << 28;
  if (picture.data == nullptr || std::min(picture.height, picture.width) < 1 ||
      std::max(picture.height, picture.width) > kLongestSide) {
    throw std::invalid_argument(std::string(name) + " is empty or too large");
  }
}

void check_box(GrayView image, const Rect& box, const char* name, std::size_t row) {
  require(!is_empty(box) && box.y >= 0 && box.x >= 0 && box.y <= image.height - box.height &&
              box.x <= image.width - box.width,
          name, row, "the range is empty or lies outside the image");
}

std::vector<Range> uniform_ranges(int height, int width, int size) {
  require(size >= 1, "size must be at least 1");
  const Tiles tiles({0, 0, std::max(height, 0), std::max(width, 0)}, {size, size});
  std::vector<Range> ranges(tiles.size());
  for (std::size_t i = 0; i < ranges.size(); ++i) ranges[i].box = tiles[i];
  return ranges;
}

std::vector<Rect> bounding_boxes(View<const std::int32_t> labels) {
  std::vector<Rect> boxes;
  for (int y = 0; y < labels.height; ++y) {
    for (int x = 0; x < labels.width; ++x) {
      const std::int32_t label = labels(y, x);
      if (label < 0) continue;
      if (label >= std::ssize(boxes)) boxes.resize(static_cast<std::size_t>(label) + 1);
      boxes[label] = enclosing(boxes[label], {y, x, 1, 1});
    }
  }
  return boxes;
}

Range labelled_range(View<const std::int32_t> labels, std::int32_t label, const Rect& box) {
  std::vector<std::uint8_t> mask;
  mask.reserve(static_cast<std::size_t>(box.height) * box.width);
  for (int y = box.y; y < box.y + box.height; ++y) {
    for (int x = box.x; x < box.x + box.width; ++x) mask.push_back(labels(y, x) == label ? 1 : 0);
  }
  if (std::ranges::count(mask, 0) == 0) return {box};
  return {box, std::move(mask)};
}

std::vector<Range> labelled_ranges(View<const std::int32_t> labels) {
  std::vector<Range> ranges;
  for (const Rect& box : bounding_boxes(labels))
    ranges.push_back(labelled_range(labels, static_cast<std::int32_t>(ranges.size()), box));
  return ranges;
}

}  // namespace pyfic

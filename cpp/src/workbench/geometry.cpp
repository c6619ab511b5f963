#include "workbench/geometry.hpp"

namespace pyfic {

std::vector<std::int32_t> paint_labels(std::span<const Rect> ranges, int height, int width) {
  std::vector<std::int32_t> labels(static_cast<std::size_t>(height) * width);
  std::int32_t label = 0;
  for (const Rect& range : ranges) {
    for (int y = range.y; y < range.y + range.height; ++y) {
      std::fill_n(&labels[y * width + range.x], range.width, label);
    }
    ++label;
  }
  return labels;
}

std::vector<std::int32_t> expand_cells(std::span<const std::int32_t> cells, int height, int width,
                                       int side) {
  const int columns = (width - 1) / side + 1;
  std::vector<std::int32_t> labels;
  labels.reserve(static_cast<std::size_t>(height) * width);
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < width; ++x) labels.push_back(cells[y / side * columns + x / side]);
  }
  return labels;
}

std::vector<std::int32_t> renumber(std::span<std::int32_t> labels, std::size_t count) {
  std::vector<std::int32_t> old_numbers;
  std::vector<std::int32_t> new_numbers(count, -1);
  for (std::int32_t& label : labels) {
    if (new_numbers[label] < 0) {
      new_numbers[label] = static_cast<std::int32_t>(old_numbers.size());
      old_numbers.push_back(label);
    }
    label = new_numbers[label];
  }
  return old_numbers;
}

}  // namespace pyfic

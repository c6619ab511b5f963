#include "codec/pictures/eye/grain.hpp"

namespace pyfic::codec {

BlockMoments::BlockMoments(const Plane& plane)
    : rows((plane.height() + kGrainSide - 1) / kGrainSide),
      columns((plane.width() + kGrainSide - 1) / kGrainSide),
      means(static_cast<std::size_t>(rows) * columns),
      squares(means.size()) {
  constexpr float kPerLevel = 1.0F / kSamplesPerLevel;
  constexpr int kArea = kGrainSide * kGrainSide;
  std::vector<int> column_sums(static_cast<std::size_t>(columns) * kGrainSide);
  std::vector<int> column_squares(column_sums.size());
  for (int y = 0; y < rows; ++y) {
    std::ranges::fill(column_sums, 0);
    std::ranges::fill(column_squares, 0);
    for (int i = 0; i < kGrainSide; ++i) {
      const Sample* row = plane.row(y * kGrainSide + i);
      for (std::size_t x = 0; x < column_sums.size(); ++x) {
        column_sums[x] += row[x];
        column_squares[x] += row[x] * row[x];
      }
    }
    const auto total = [](const std::vector<int>& by_column, std::size_t block) {
      const int* values = &by_column[block * kGrainSide];
      return static_cast<float>(values[0] + values[1] + values[2] + values[3]);
    };
    for (int x = 0; x < columns; ++x) {
      const std::size_t block = std::size_t{1} * y * columns + x;
      means[block] = total(column_sums, x) * (kPerLevel / kArea);
      squares[block] = total(column_squares, x) * (kPerLevel * kPerLevel / kArea);
    }
  }
}

}  // namespace pyfic::codec

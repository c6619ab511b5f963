#include "codec/pictures/eye/masking.hpp"

#include "codec/syntax/contexts.hpp"

namespace pyfic::codec {
namespace {

constexpr int kBlocksInCell = (1 << kShadeLog) / kGrainSide;

/// Variance within a block hides only this share of what as much between blocks does.
constexpr float kGrainShare = 0.3F;

/// How well an error shows, 1 on a plain bright ground, from the surroundings' mean and variance
/// and from the variance in the block itself.
float visibility_of(float mean, float variance, float grain) {
  constexpr float kUnnoticed = 32;
  constexpr float kDark = 40;
  const auto left_by = [](float contrast) {
    return kUnnoticed / (std::max(contrast, 0.0F) + kUnnoticed);
  };
  return (1 + 2 * kDark / (kDark + mean)) *
         (0.75F * left_by(variance) + 0.25F * left_by(kGrainShare * grain));
}

using CellGrains = std::array<float, std::size_t{kBlocksInCell} * kBlocksInCell>;

/// A gap in a faint line on a plain ground is a small error, and plain to see.
bool has_pale_line(const CellGrains& grains) {
  const auto plain = std::ranges::count_if(grains, [](float grain) { return grain < 1; });
  const auto faint =
      std::ranges::count_if(grains, [](float grain) { return grain > 8 && grain < 200; });
  return plain >= 6 && faint >= kBlocksInCell && plain + faint == std::ssize(grains);
}

/// A binomial blur that reaches two values each way. Rows are `width` long.
void blur(std::vector<float>& values, int width) {
  const int height = static_cast<int>(values.size()) / width;
  std::vector<float> line(width + 4);
  std::vector<float> result(values.size());
  for (int y = 0; y < height; ++y) {
    const auto row = [&](int dy) {
      return &values[std::size_t{1} * std::clamp(y + dy, 0, height - 1) * width];
    };
    const std::array<const float*, 5> rows{row(-2), row(-1), row(0), row(1), row(2)};
    for (int x = 0; x < width; ++x)
      line[x + 2] = rows[0][x] + rows[4][x] + 4 * (rows[1][x] + rows[3][x]) + 6 * rows[2][x];
    line[0] = line[1] = line[2];
    line[width + 3] = line[width + 2] = line[width + 1];
    for (int x = 0; x < width; ++x) {
      result[std::size_t{1} * y * width + x] =
          (line[x] + line[x + 4] + 4 * (line[x + 1] + line[x + 3]) + 6 * line[x + 2]) / 256;
    }
  }
  values = std::move(result);
}

}  // namespace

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

std::vector<float> masking_of(const Plane& luma) {
  const BlockMoments blocks(luma);
  const int height = blocks.rows;
  const int width = blocks.columns;
  std::vector<float> means = blocks.means;
  std::vector<float> squares(means.size());
  for (std::size_t at = 0; at < means.size(); ++at)
    squares[at] = (1 - kGrainShare) * means[at] * means[at] + kGrainShare * blocks.squares[at];
  blur(means, width);
  blur(squares, width);

  // The calmest part of a cell is where its errors show.
  std::vector<float> masking;
  for (int top = 0; top < height; top += kBlocksInCell) {
    for (int left = 0; left < width; left += kBlocksInCell) {
      float visibility = 0;
      CellGrains own{};
      for (int i = 0; i < kBlocksInCell * kBlocksInCell; ++i) {
        const std::size_t at =
            std::size_t{1} * std::min(top + i / kBlocksInCell, height - 1) * width +
            std::min(left + i % kBlocksInCell, width - 1);
        own[i] = blocks.grain(at);
        visibility += visibility_of(means[at], squares[at] - means[at] * means[at], own[i]);
      }
      masking.push_back(BitCounter::rough_log2(kBlocksInCell * kBlocksInCell / visibility) -
                        (has_pale_line(own) ? 2.5F : 0));
    }
  }
  return masking;
}

Shades shades_of(const Pair& size, std::span<const float> masking, std::span<const float> uses) {
  constexpr float kShadesPerDoubling = 1.5F;
  constexpr float kTolerance = 0.7F;
  Shades shades(size);
  std::size_t cell = 0;
  for (int row = 0; row < shades.rows(); ++row) {
    for (int column = 0; column < shades.columns(); ++column, ++cell) {
      float wanted = kPlainShade;
      if (!masking.empty()) wanted += masking[cell] - kUsualMasking;
      if (!uses.empty()) wanted -= kShadesPerDoubling * BitCounter::rough_log2(uses[cell]);
      // A shade that is nearly right is not worth the bits to change it.
      const int prediction = shades.predict(row, column);
      const bool is_near =
          !masking.empty() && std::abs(wanted - static_cast<float>(prediction)) < kTolerance;
      shades.at(row, column) = static_cast<std::uint8_t>(
          is_near ? prediction : std::clamp<long>(std::lround(wanted), 0, kShades - 1));
    }
  }
  return shades;
}

}  // namespace pyfic::codec

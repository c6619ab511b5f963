#include "codec/pictures/eye.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace pyfic::codec {
namespace {

constexpr int kBlockSide = 4;
constexpr int kBlocksInCell = (1 << kShadeLog) / kBlockSide;
constexpr float kPerLevel = 1.0F / kSamplesPerLevel;

/// Variance within a block hides only this share of what as much between blocks does.
constexpr float kGrainShare = 0.3F;

/// How well an error shows, 1 on a plain bright ground, from the surroundings' mean and variance
/// and from the variance in the block itself.
float visibility_of(float mean, float variance, float grain) {
  constexpr float kUnnoticed = 40;
  constexpr float kDark = 40;
  const auto left_by = [](float contrast) {
    return kUnnoticed / (std::max(contrast, 0.0F) + kUnnoticed);
  };
  return (1 + 2 * kDark / (kDark + mean)) *
         (0.6F * left_by(variance) + 0.4F * left_by(kGrainShare * grain));
}

using CellGrains = std::array<float, std::size_t{kBlocksInCell} * kBlocksInCell>;

/// A gap in a faint line on a plain ground is a small error, and plain to see.
bool has_pale_line(const CellGrains& grains) {
  const auto plain = std::ranges::count_if(grains, [](float grain) { return grain < 1; });
  const auto faint =
      std::ranges::count_if(grains, [](float grain) { return grain > 8 && grain < 200; });
  return plain >= 6 && faint >= kBlocksInCell && plain + faint == std::ssize(grains);
}

/// Towards the finest qualities nothing is forgiven, so that PSNR is high too.
double forgiveness(double lambda) { return std::clamp(std::log2(lambda / 0.3) / 5, 0.0, 1.0); }

/// The variances of luma, in squared 8-bit levels, of some thousands of blocks all over a picture.
template <class Value>
std::vector<double> sampled_grains(const Value* samples, const Header& header) {
  constexpr int kMostAlong = 96;
  const Layout& layout = header.layout;
  const int rows = std::min(layout.height / kBlockSide, kMostAlong);
  const int columns = std::min(layout.width / kBlockSide, kMostAlong);
  const double unit = 255.0 / std::max(header.span, 1);
  std::vector<double> grains;
  for (int block = 0; block < rows * columns; ++block) {
    const std::int64_t top = std::int64_t{block / columns} * layout.height / rows;
    const std::int64_t left = std::int64_t{block % columns} * layout.width / columns;
    double sum = 0;
    double squares = 0;
    bool is_visible = true;
    for (int i = 0; i < kBlockSide * kBlockSide; ++i) {
      const Value* pixel =
          samples +
          ((top + i / kBlockSide) * layout.width + left + i % kBlockSide) * layout.channels;
      const double luma =
          unit * (header.colours() == 1 ? pixel[0]
                                        : (17 * pixel[0] + 42 * pixel[1] + 5 * pixel[2]) / 64.0);
      sum += luma;
      squares += luma * luma;
      is_visible = is_visible && !(header.has_alpha() && pixel[header.colours()] == 0);
    }
    constexpr double kArea = kBlockSide * kBlockSide;
    if (is_visible) grains.push_back(std::max(squares - sum * sum / kArea, 0.0) / kArea);
  }
  return grains;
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

std::vector<float> masking_of(const Plane& luma) {
  const int height = (luma.height() + kBlockSide - 1) / kBlockSide;
  const int width = (luma.width() + kBlockSide - 1) / kBlockSide;
  const std::size_t count = static_cast<std::size_t>(height) * width;
  std::vector<float> means(count);
  std::vector<float> squares(count);
  std::vector<float> grains(count);
  std::vector<int> columns(static_cast<std::size_t>(width) * kBlockSide);
  std::vector<int> sums(columns.size());
  for (int y = 0; y < height; ++y) {
    std::ranges::fill(columns, 0);
    std::ranges::fill(sums, 0);
    for (int i = 0; i < kBlockSide; ++i) {
      const Sample* row = luma.row(y * kBlockSide + i);
      for (std::size_t x = 0; x < columns.size(); ++x) {
        sums[x] += row[x];
        columns[x] += row[x] * row[x];
      }
    }
    const int* sum = sums.data();
    const int* block = columns.data();
    for (int x = 0; x < width; ++x, sum += kBlockSide, block += kBlockSide) {
      const float mean = static_cast<float>(sum[0] + sum[1] + sum[2] + sum[3]) *
                         (kPerLevel / (kBlockSide * kBlockSide));
      const float square = static_cast<float>(block[0] + block[1] + block[2] + block[3]) *
                           (kPerLevel * kPerLevel / (kBlockSide * kBlockSide));
      means[std::size_t{1} * y * width + x] = mean;
      grains[std::size_t{1} * y * width + x] = square - mean * mean;
      squares[std::size_t{1} * y * width + x] =
          (1 - kGrainShare) * mean * mean + kGrainShare * square;
    }
  }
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
        own[i] = grains[at];
        visibility += visibility_of(means[at], squares[at] - means[at] * means[at], grains[at]);
      }
      masking.push_back(BitCounter::rough_log2(kBlocksInCell * kBlocksInCell / visibility) -
                        (has_pale_line(own) ? 2.5F : 0));
    }
  }
  return masking;
}

Shades shades_of(const Pair& size, std::span<const float> masking, std::span<const float> uses) {
  constexpr float kUsualMasking = 2;
  constexpr float kShadesPerDoubling = 1.5F;
  constexpr float kTolerance = 0.8F;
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

Profile eye_profile(int plane, double lambda) {
  static constexpr std::array<Profile, 3> kProfiles{
      {{{9, 6, 0, -4, -4, -4, -4}, {6, 6, 4, 4, 4, 4, 4}},
       {{14, 12, 8, 2, -2, -4, -4}, {1, 1, 1, 1, 1, 1, 1}},
       {{6, 4, -2, -2, -4, -4, -4}, {1, 1, 1, 1, 1, 1, 1}}}};
  Profile profile = kProfiles[plane];
  for (Profile::Knots* knots : {&profile.offsets, &profile.strengths}) {
    for (int& knot : *knots) knot = static_cast<int>(std::lround(forgiveness(lambda) * knot));
  }
  return profile;
}

double eye_lambda(int plane, double lambda) {
  constexpr std::array kOctaves{0.0, 0.7, 2.0};
  return lambda * std::exp2(forgiveness(lambda) * kOctaves[plane]);
}

double lambda_for_eye(const void* samples, const Header& header, double usual_lambda) {
  const std::vector<double> grains =
      with_depth(samples, header.layout.depth,
                 [&](const auto* values) { return sampled_grains(values, header); });
  const double count = std::max(static_cast<double>(grains.size()), 1.0);
  double contrast = 1;
  double texture = 0.01;
  for (const double grain : grains) {
    contrast += grain / count;
    texture += grain / (grain + 30) / count;
  }
  // Faint texture over much of a picture is the first thing that it is seen to lose. A plain ground
  // earns little leeway, since the eye then rests on the subject.
  const double octaves =
      std::clamp(0.3 * std::log2(contrast) - 1.06 * std::log2(texture) - 3.6, -1.5, 0.5);
  // An icon is looked at closely, and its bytes are few anyway.
  const double side = std::sqrt(static_cast<double>(header.layout.height) * header.layout.width);
  const double closeness = std::min(std::log2(side / 256), 0.0);
  return usual_lambda *
         std::exp2(forgiveness(usual_lambda) * (octaves + std::max(closeness, -3.0) - 1));
}

}  // namespace pyfic::codec

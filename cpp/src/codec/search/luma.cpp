#include "codec/search/luma.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic::codec {
namespace {

constexpr int kCellSide = 1 << kLeastMappedLog;

}  // namespace

LumaSearch::LumaSearch(const Plane& chroma, const Plane& luma, const Block& root)
    : origin_(root.corner) {
  const int width = root.side(kX);
  for (int row = 0; row < root.side(kY) / kCellSide; ++row) {
    std::array<int, kRootSide> sums{};
    std::array<int, kRootSide> squares{};
    std::array<int, kRootSide> products{};
    for (int y = row * kCellSide; y < (row + 1) * kCellSide; ++y) {
      const Sample* bright = luma.row(origin_[kY] + y) + origin_[kX];
      const Sample* colour = chroma.row(origin_[kY] + y) + origin_[kX];
      for (int x = 0; x < width; ++x) {
        sums[x] += bright[x];
        squares[x] += bright[x] * bright[x];
        products[x] += bright[x] * colour[x];
      }
    }
    Moments along;
    for (int column = 0; column < width / kCellSide; ++column) {
      for (int x = column * kCellSide; x < (column + 1) * kCellSide; ++x) {
        along.luma += sums[x];
        along.luma_squared += squares[x];
        along.product += products[x];
      }
      const Moments& above = table_[row][column + 1];
      table_[row + 1][column + 1] = {above.luma + along.luma,
                                     above.luma_squared + along.luma_squared,
                                     above.product + along.product};
    }
  }
}

void LumaSearch::improve(const Range& range, Match& best) const {
  const Block& block = range.block;
  const int top = (block.corner[kY] - origin_[kY]) / kCellSide;
  const int left = (block.corner[kX] - origin_[kX]) / kCellSide;
  const int bottom = top + block.side(kY) / kCellSide;
  const int right = left + block.side(kX) / kCellSide;
  const auto total = [&](std::int64_t Moments::* moment) {
    return static_cast<double>(table_[bottom][right].*moment - table_[bottom][left].*moment -
                               table_[top][right].*moment + table_[top][left].*moment);
  };
  const double sum = total(&Moments::luma);
  const double variance = total(&Moments::luma_squared) - sum * sum / (1 << block.area_log());
  if (variance < 1) return;
  const double covariance = total(&Moments::product) - sum * range.mean;
  const int unit = scale_unit(Source::kLuma);
  const double wanted =
      std::clamp<double>(16 * covariance / (variance * unit), -kScaleLevels, kScaleLevels);
  const int level = static_cast<int>(wanted + (wanted < 0 ? -0.5 : 0.5)) * unit;
  const double scale = level / 16.0;
  const auto gain = static_cast<float>(scale * (2 * covariance - scale * variance));
  const float profit = gain / range.lambda - domain_bits(Source::kLuma, block, {}) -
                       scale_bits(Source::kLuma, level);
  if (level != 0 && profit > best.profit)
    best = {profit, gain, {Source::kLuma, 0, static_cast<std::int8_t>(level), {}}};
}

}  // namespace pyfic::codec

// Each small range is written as a mix of its best domains, shrunk. What interpolation would miss
// of those domains is known, since they are there at twice the size, and is mixed likewise.

#include "enlarge/likenesses.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "base/isometry.hpp"
#include "pyfic/search.hpp"

namespace pyfic::enlarging {
namespace {

constexpr int kSide = 4;
constexpr int kArea = kSide * kSide;
constexpr int kStride = 2;
constexpr int kDomains = 12;
constexpr double kEpsilon = 40;
/// A domain's weight is held back by these shares of its energy and of its collage error.
constexpr float kEnergyPenalty = 0.02F;
constexpr float kErrorPenalty = 3;
/// In squared levels of the guide. A range with less energy has nothing to sharpen.
constexpr float kNoise = 4;

using Block = std::array<float, kArea>;
using Weights = std::array<float, kDomains>;

Block centred(const Turned<const float>& source) {
  Block block;
  for (int i = 0; i < kArea; ++i) block[i] = source(i / kSide, i % kSide);
  const float mean = std::accumulate(block.begin(), block.end(), 0.0F) / kArea;
  for (float& value : block) value -= mean;
  return block;
}

Block centred(const Raster& plane, int y, int x, int isometry) {
  return centred({crop(plane.view(), {y, x, kSide, kSide}), isometry});
}

float inner_product(const Block& a, const Block& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0F);
}

/// Ridge regression of a range on its domains. The penalties make the system positive definite, so
/// elimination needs no pivoting. A missing domain gets no weight.
Weights mix_of(const Block& range, const Raster& shrunk, std::span<const Map> maps) {
  std::array<Weights, kArea> by_pixel{};
  for (int i = 0; i < kDomains && std::isfinite(maps[i].error); ++i) {
    const Block domain = centred(shrunk, maps[i].domain_y / 2, maps[i].domain_x / 2,
                                 static_cast<int>(maps[i].isometry));
    for (int pixel = 0; pixel < kArea; ++pixel) by_pixel[pixel][i] = domain[pixel];
  }
  std::array<Weights, kDomains> system{};
  Weights weights{};
  for (int i = 0; i < kDomains; ++i) {
    for (int pixel = 0; pixel < kArea; ++pixel) {
      const float value = by_pixel[pixel][i];
      for (int j = 0; j < kDomains; ++j) system[i][j] += value * by_pixel[pixel][j];
      weights[i] += value * range[pixel];
    }
    const float error = std::isfinite(maps[i].error) ? static_cast<float>(maps[i].error) : 0;
    system[i][i] += kEnergyPenalty * system[i][i] + kErrorPenalty * error + kNoise;
  }
  for (int i = 0; i < kDomains; ++i) {
    const Weights pivot = system[i];
    for (int row = i + 1; row < kDomains; ++row) {
      const float factor = system[row][i] / pivot[i];
      for (int j = 0; j < kDomains; ++j) system[row][j] -= factor * pivot[j];
      weights[row] -= factor * weights[i];
    }
  }
  for (int i = kDomains - 1; i >= 0; --i) {
    for (int j = i + 1; j < kDomains; ++j) weights[i] -= system[i][j] * weights[j];
    weights[i] /= system[i][i];
  }
  return weights;
}

std::vector<int> range_starts(int length) {
  std::vector<int> starts;
  for (int at = 0; at < length - kSide; at += kStride) starts.push_back(at);
  starts.push_back(length - kSide);
  return starts;
}

/// For each start, weights along a doubled range. At every place they sum to 1.
std::vector<std::array<float, 2 * kSide>> blending(const std::vector<int>& starts, int length) {
  const auto window = [](int i) {
    return static_cast<float>(std::sin(std::numbers::pi * (i + 1) / (2 * kSide + 1)));
  };
  std::vector<float> totals(std::size_t{2} * length);
  for (const int start : starts) {
    for (int i = 0; i < 2 * kSide; ++i) totals[2 * start + i] += window(i);
  }
  std::vector<std::array<float, 2 * kSide>> weights(length);
  for (const int start : starts) {
    for (int i = 0; i < 2 * kSide; ++i) weights[start][i] = window(i) / totals[2 * start + i];
  }
  return weights;
}

std::vector<Range> busy_ranges(const Raster& guide) {
  std::vector<Range> ranges;
  const std::vector<int> columns = range_starts(guide.width);
  for (const int y : range_starts(guide.height)) {
    for (const int x : columns) {
      const Block block = centred(guide, y, x, 0);
      if (inner_product(block, block) > kNoise) ranges.push_back({{y, x, kSide, kSide}});
    }
  }
  return ranges;
}

std::vector<Map> likenesses(const Raster& guide, std::span<const Range> ranges,
                            const Execution& execution) {
  std::vector<std::uint8_t> levels(guide.values.size());
  std::ranges::transform(guide.values, levels.begin(),
                         [](float value) { return static_cast<std::uint8_t>(std::lrint(value)); });
  const Codebook codebook{.pool = {.step = 2, .wrap = false, .isometries = 8},
                          .quantizer = ScaleMean{1, 8, true}};
  const Search search{"ann", {{"epsilon", kEpsilon}, {"adaptive", 0}}};
  return match({levels.data(), guide.height, guide.width, guide.width}, ranges, codebook, search,
               kDomains, execution)
      .maps;
}

/// What is lost when a plane is halved and doubled again.
Raster lost_detail(const Raster& plane) {
  Raster lost = doubled(halved(plane));
  for (int y = 0; y < lost.height; ++y) {
    for (int x = 0; x < lost.width; ++x) lost.row(y)[x] = plane.row(y)[x] - lost.row(y)[x];
  }
  return lost;
}

Raster predict_detail(const Raster& plane, const Execution& execution) {
  Raster detail(2 * plane.height, 2 * plane.width);
  const auto [least, most] = std::ranges::minmax(plane.values);
  if (std::min(plane.height, plane.width) < 2 * kSide || least == most) return detail;
  // The engine takes 8 bits, so they are spent on the values in use.
  Raster guide = plane;
  for (float& value : guide.values) value = (value - least) / (most - least) * 255;

  const std::vector<Range> ranges = busy_ranges(guide);
  const std::vector<Map> maps = likenesses(guide, ranges, execution);
  const Raster shrunk = halved(guide);
  const Raster lost = lost_detail(plane);
  const auto down = blending(range_starts(plane.height), plane.height);
  const auto across = blending(range_starts(plane.width), plane.width);
  for (std::size_t index = 0; index < ranges.size(); ++index) {
    const Rect& box = ranges[index].box;
    const std::span<const Map> own = std::span(maps).subspan(index * kDomains, kDomains);
    const Weights weights = mix_of(centred(guide, box.y, box.x, 0), shrunk, own);
    std::array<std::array<float, 2 * kSide>, 2 * kSide> mixed{};
    for (int i = 0; i < kDomains; ++i) {
      const Turned domain(
          crop(lost.view(), {own[i].domain_y, own[i].domain_x, 2 * kSide, 2 * kSide}),
          static_cast<int>(own[i].isometry));
      for (int y = 0; y < 2 * kSide; ++y) {
        for (int x = 0; x < 2 * kSide; ++x) mixed[y][x] += weights[i] * domain(y, x);
      }
    }
    for (int y = 0; y < 2 * kSide; ++y) {
      float* row = detail.row(2 * box.y + y) + std::ptrdiff_t{2} * box.x;
      for (int x = 0; x < 2 * kSide; ++x) row[x] += down[box.y][y] * across[box.x][x] * mixed[y][x];
    }
  }
  return detail;
}

}  // namespace

Raster double_by_likeness(const Raster& plane, const Execution& execution) {
  const Raster detail = predict_detail(plane, execution);
  Raster rest = plane;
  rest.add(halved(detail), -1);
  Raster large = doubled(rest);
  large.add(detail, 1);
  return large;
}

}  // namespace pyfic::enlarging

#include "enlarge/raster.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace pyfic::enlarging {
namespace {

constexpr int kLobes = 3;
/// Each round more than halves what is left of the difference.
constexpr int kCorrections = 4;

double lanczos(double distance) {
  const double angle = std::numbers::pi * distance;
  return angle == 0 ? 1 : kLobes * std::sin(angle) * std::sin(angle / kLobes) / (angle * angle);
}

/// Filters down the columns of a raster with `length` rows.
class ColumnFilter {
 public:
  ColumnFilter(int length, const Sampling& sampling) : taps_(sampling.count) {
    const double width = std::max(1.0, sampling.step);
    for (int i = 0; i < sampling.count; ++i) {
      const double centre = sampling.start + (i + 0.5) * sampling.step - 0.5;
      Taps& taps = taps_[i];
      taps.first = std::max(0, static_cast<int>(std::ceil(centre - kLobes * width)));
      double total = 0;
      for (int at = taps.first; at < length && at < centre + kLobes * width; ++at) {
        taps.weights.push_back(static_cast<float>(lanczos((at - centre) / width)));
        total += taps.weights.back();
      }
      for (float& weight : taps.weights) weight = static_cast<float>(weight / total);
    }
  }

  /// The result is transposed, so that a second filter serves the other axis.
  [[nodiscard]] Raster turned(const Raster& source) const {
    Raster result(source.width, static_cast<int>(taps_.size()));
    std::vector<float> line(source.width);
    for (int i = 0; i < result.width; ++i) {
      std::ranges::fill(line, 0.0F);
      const float* row = source.row(taps_[i].first);
      for (const float weight : taps_[i].weights) {
        for (int x = 0; x < source.width; ++x) line[x] += weight * row[x];
        row += source.width;
      }
      for (int x = 0; x < source.width; ++x) result.row(x)[i] = line[x];
    }
    return result;
  }

 private:
  struct Taps {
    int first = 0;
    std::vector<float> weights;
  };
  std::vector<Taps> taps_;
};

}  // namespace

Raster resized(const Raster& source, const Sampling& down, const Sampling& across) {
  return ColumnFilter(source.width, across)
      .turned(ColumnFilter(source.height, down).turned(source));
}

Raster halved(const Raster& source) {
  Raster result(source.height / 2, source.width / 2);
  for (int y = 0; y < result.height; ++y) {
    const float* above = source.row(2 * y);
    const float* below = source.row(2 * y + 1);
    for (int x = 0; x < result.width; ++x, above += 2, below += 2)
      result.row(y)[x] = (above[0] + above[1] + below[0] + below[1]) / 4;
  }
  return result;
}

Raster doubled(const Raster& source) {
  const ColumnFilter down(source.height, {0, 0.5, 2 * source.height});
  const ColumnFilter across(source.width, {0, 0.5, 2 * source.width});
  Raster result = across.turned(down.turned(source));
  for (int round = 0; round < kCorrections; ++round) {
    Raster excess = halved(result);
    excess.add(source, -1);
    result.add(across.turned(down.turned(excess)), -1);
  }
  return result;
}

}  // namespace pyfic::enlarging

#include "enlarge/raster.hpp"

namespace pyfic::enlarging {
namespace {

constexpr int kLobes = 3;
/// Each round more than halves what is left of the difference.
constexpr int kCorrections = 4;

double lanczos(double distance) {
  if (std::abs(distance) >= kLobes) return 0;
  const double angle = std::numbers::pi * distance;
  return angle == 0 ? 1 : kLobes * std::sin(angle) * std::sin(angle / kLobes) / (angle * angle);
}

/// Filters down the columns. The result is transposed, so that a second pass serves the rows.
Raster filtered(const Raster& source, const Resampler& filter) {
  Raster result(source.width, static_cast<int>(filter.firsts.size()));
  std::vector<float> line(source.width);
  for (int i = 0; i < result.width; ++i) {
    std::ranges::fill(line, 0.0F);
    for (int tap = 0; tap < filter.taps; ++tap) {
      const float weight = static_cast<float>(filter.at(i)[tap]) / (1 << Resampler::kWeightBits);
      const float* row = source.row(filter.firsts[i] + tap);
      for (int x = 0; x < source.width; ++x) line[x] += weight * row[x];
    }
    for (int x = 0; x < source.width; ++x) result.row(x)[i] = line[x];
  }
  return result;
}

}  // namespace

Raster resized(const Raster& source, const Sampling& down, const Sampling& across) {
  return filtered(filtered(source, {down, source.height, lanczos}),
                  {across, source.width, lanczos});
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
  const Resampler down({0, 2 * source.height, 0.5}, source.height, lanczos);
  const Resampler across({0, 2 * source.width, 0.5}, source.width, lanczos);
  Raster result = filtered(filtered(source, down), across);
  for (int round = 0; round < kCorrections; ++round) {
    Raster excess = halved(result);
    excess.add(source, -1);
    result.add(filtered(filtered(excess, down), across), -1);
  }
  return result;
}

}  // namespace pyfic::enlarging

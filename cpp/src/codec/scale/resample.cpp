#include "codec/scale/resample.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace pyfic::codec {
namespace {

constexpr int kWeightBits = 14;

/// Keys's six-point cubic ("Cubic Convolution Interpolation for Digital Image Processing"). A
/// polynomial, unlike a sine, comes out the same on every CPU.
double keys(double distance) {
  const double x = std::abs(distance);
  if (x < 1) return (4 * x - 7) * x * x / 3 + 1;
  if (x < 2) return ((-7 * x + 36) * x - 59) * x / 12 + 2.5;
  return x < 3 ? ((x - 8) * x + 21) * x / 12 - 1.5 : 0;
}

/// For each target pixel, the weights of `taps` source pixels in a row.
struct Kernel {
  int taps;
  std::vector<int> firsts;
  std::vector<std::int16_t> weights;

  Kernel(const Sampling& sampling, int size)
      : taps(std::min(sampling.pitch < 1 ? 6 : static_cast<int>(sampling.pitch) + 2, size)),
        firsts(sampling.count),
        weights(static_cast<std::size_t>(sampling.count) * taps) {
    const double reach = sampling.pitch < 1 ? 2.5 : sampling.pitch / 2;
    std::vector<double> exact(taps);
    for (int i = 0; i < sampling.count; ++i) {
      const double centre = std::clamp<double>(
          (sampling.first + i + 0.5) * sampling.pitch - sampling.origin, 0, size);
      const auto lowest = static_cast<int>(std::floor(centre - reach));
      firsts[i] = std::clamp(lowest, 0, size - taps);
      std::ranges::fill(exact, 0);
      double total = 0;
      const int from = sampling.pitch < 1 ? lowest : std::max(lowest, 0);
      const double to = sampling.pitch < 1 ? lowest + 6 : std::min<double>(centre + reach, size);
      for (int j = from; j < to; ++j) {
        const double weight = sampling.pitch < 1
                                  ? keys(j + 0.5 - centre)
                                  : std::min(j + 1.0, to) - std::max<double>(j, centre - reach);
        exact[std::clamp(j - firsts[i], 0, taps - 1)] += weight;
        total += weight;
      }
      // Rounding the running sum makes the weights add up to exactly one.
      double sum = 0;
      int rounded = 0;
      for (int tap = 0; tap < taps; ++tap) {
        sum += exact[tap] / total;
        const auto next = static_cast<int>(std::floor(sum * (1 << kWeightBits) + 0.5));
        weights[static_cast<std::size_t>(i) * taps + tap] =
            static_cast<std::int16_t>(next - rounded);
        rounded = next;
      }
    }
  }

  [[nodiscard]] const std::int16_t* at(int i) const {
    return &weights[static_cast<std::size_t>(i) * taps];
  }
};

Sample finish(int sum) {
  return static_cast<Sample>(
      std::clamp((sum + (1 << (kWeightBits - 1))) >> kWeightBits, 0, kMaxSample));
}

}  // namespace

Plane resample(const Plane& source, const Sampling& down, const Sampling& across) {
  const Kernel vertical(down, source.height());
  const Kernel horizontal(across, source.width());
  const int left = horizontal.firsts.front();
  const int width = horizontal.firsts.back() + horizontal.taps - left;
  Plane target(down.count, across.count);
  std::vector<int> sums(width);
  std::vector<Sample> line(width);
  for (int y = 0; y < down.count; ++y) {
    std::ranges::fill(sums, 0);
    for (int tap = 0; tap < vertical.taps; ++tap) {
      const std::int16_t weight = vertical.at(y)[tap];
      const Sample* row = source.row(vertical.firsts[y] + tap) + left;
      for (int x = 0; x < width && weight != 0; ++x) sums[x] += weight * row[x];
    }
    std::ranges::transform(sums, line.begin(), finish);
    Sample* row = target.row(y);
    for (int x = 0; x < across.count; ++x) {
      const Sample* from = &line[horizontal.firsts[x] - left];
      const std::int16_t* weights = horizontal.at(x);
      int sum = 0;
      for (int tap = 0; tap < horizontal.taps; ++tap) sum += weights[tap] * from[tap];
      row[x] = finish(sum);
    }
  }
  return target;
}

}  // namespace pyfic::codec

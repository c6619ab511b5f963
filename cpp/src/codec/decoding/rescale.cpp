#include "codec/decoding/rescale.hpp"

#include <algorithm>
#include <cmath>
#include <type_traits>
#include <vector>

#include "base/resample.hpp"

namespace pyfic::codec {
namespace {

/// Keys's six-point cubic ("Cubic Convolution Interpolation for Digital Image Processing"). A
/// polynomial, unlike a sine, comes out the same on every CPU.
double keys(double distance) {
  const double x = std::abs(distance);
  if (x < 1) return (4 * x - 7) * x * x / 3 + 1;
  if (x < 2) return ((-7 * x + 36) * x - 59) * x / 12 + 2.5;
  return x < 3 ? ((x - 8) * x + 21) * x / 12 - 1.5 : 0;
}

int taps_at(double pitch) {
  if (pitch < 1) return 6;
  const auto whole = static_cast<int>(pitch);
  // Doubling and halving, the common cases, keep to the source's grid.
  return pitch == 1 || pitch == 2 ? whole : whole + 2;
}

Sample finish(int sum) {
  return static_cast<Sample>(
      std::clamp((sum + (1 << (Kernel::kWeightBits - 1))) >> Kernel::kWeightBits, 0, kMaxSample));
}

}  // namespace

Kernel::Kernel(const Sampling& sampling, int size)
    : taps(std::min(taps_at(sampling.pitch), size)),
      firsts(sampling.count),
      weights(static_cast<std::size_t>(sampling.count) * taps) {
  const double reach = sampling.pitch < 1 ? 2.5 : sampling.pitch / 2;
  std::vector<double> exact(taps);
  for (int i = 0; i < sampling.count; ++i) {
    const double centre =
        std::clamp<double>((sampling.first + i + 0.5) * sampling.pitch - sampling.origin, 0, size);
    const auto lowest = static_cast<int>(std::floor(centre - reach));
    firsts[i] = std::clamp(lowest, 0, size - taps);
    std::ranges::fill(exact, 0);
    double total = 0;
    const auto add = [&](int j, double weight) {
      exact[std::clamp(j - firsts[i], 0, taps - 1)] += weight;
      total += weight;
    };
    if (sampling.pitch < 1) {
      for (int j = lowest; j < lowest + 6; ++j) add(j, keys(j + 0.5 - centre));
    } else {
      for_each_overlap(std::max(centre - reach, 0.0), std::min<double>(centre + reach, size), 1.0,
                       add);
    }
    // Rounding the running sum makes the weights add up to exactly one.
    double sum = 0;
    int rounded = 0;
    for (int tap = 0; tap < taps; ++tap) {
      sum += exact[tap] / total;
      const auto next = static_cast<int>(std::floor(sum * (1 << kWeightBits) + 0.5));
      weights[static_cast<std::size_t>(i) * taps + tap] = static_cast<std::int16_t>(next - rounded);
      rounded = next;
    }
  }
}

Plane rescale(const Plane& source, const Sampling& down, const Sampling& across,
              const Execution& execution) {
  const Kernel vertical(down, source.height());
  const Kernel horizontal(across, source.width());
  const int left = horizontal.firsts.front();
  const int width = horizontal.firsts.back() + horizontal.taps - left;
  Plane target(down.count, across.count);
  std::vector<int> sums(width);
  std::vector<Sample> line(width);
  for (int y = 0; y < down.count; ++y) {
    if (execution.progress && y % 64 == 0) execution.progress(static_cast<double>(y) / down.count);
    std::ranges::fill(sums, 0);
    for (int tap = 0; tap < vertical.taps; ++tap) {
      const std::int16_t weight = vertical.at(y)[tap];
      const Sample* row = source.row(vertical.firsts[y] + tap) + left;
      for (int x = 0; x < width && weight != 0; ++x) sums[x] += weight * row[x];
    }
    for (int x = 0; x < width; ++x) line[x] = finish(sums[x]);
    // Known lengths let the compiler unroll.
    const auto filter_row = [&, row = target.row(y)](auto taps) {
      for (int x = 0; x < across.count; ++x) {
        const Sample* from = &line[horizontal.firsts[x] - left];
        const std::int16_t* weights = horizontal.at(x);
        int sum = 0;
        for (int tap = 0; tap < taps; ++tap) sum += weights[tap] * from[tap];
        row[x] = finish(sum);
      }
    };
    switch (horizontal.taps) {
      case 1:
        filter_row(std::integral_constant<int, 1>());
        break;
      case 2:
        filter_row(std::integral_constant<int, 2>());
        break;
      case 6:
        filter_row(std::integral_constant<int, 6>());
        break;
      default:
        filter_row(horizontal.taps);
    }
  }
  return target;
}

}  // namespace pyfic::codec

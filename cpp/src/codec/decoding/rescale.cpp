#include "codec/decoding/rescale.hpp"

#include "base/hints.hpp"
#include "base/parallel.hpp"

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

Sample finish(int sum) {
  return static_cast<Sample>(std::clamp(
      (sum + (1 << (Resampler::kWeightBits - 1))) >> Resampler::kWeightBits, 0, kMaxSample));
}

}  // namespace

Resampler rescaler(const Sampling& sampling, int size) {
  return {sampling, size, sampling.pitch < 1 ? keys : nullptr};
}

Plane rescale(const Plane& source, const Sampling& down, const Sampling& across,
              const Execution& execution) {
  const Resampler vertical = rescaler(down, source.height());
  const Resampler horizontal = rescaler(across, source.width());
  const int left = horizontal.firsts.front();
  const int width = horizontal.firsts.back() + horizontal.taps - left;
  Plane target(down.count, across.count);
  std::vector<int> sums(width);
  std::vector<Sample> line(width);
  for (int y = 0; y < down.count; ++y) {
    if (y % 64 == 0) report_progress(execution, y, down.count);
    std::ranges::fill(sums, 0);
    for (int tap = 0; tap < vertical.taps; ++tap) {
      const std::int16_t weight = vertical.at(y)[tap];
      const Sample* row = source.row(vertical.firsts[y] + tap) + left;
      for (int x = 0; x < width && weight != 0; ++x) sums[x] += weight * row[x];
    }
    for (int x = 0; x < width; ++x) line[x] = finish(sums[x]);
    with_constant<1, 2, 6>(horizontal.taps, [&, row = target.row(y)](auto taps) {
      for (int x = 0; x < across.count; ++x) {
        const Sample* from = &line[horizontal.firsts[x] - left];
        const std::int16_t* weights = horizontal.at(x);
        int sum = 0;
        for (int tap = 0; tap < taps; ++tap) sum += weights[tap] * from[tap];
        row[x] = finish(sum);
      }
    });
  }
  return target;
}

}  // namespace pyfic::codec

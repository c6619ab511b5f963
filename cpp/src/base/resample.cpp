#include "base/resample.hpp"

namespace pyfic {
namespace {

int taps_at(double pitch, bool interpolates) {
  if (interpolates) return static_cast<int>(std::ceil(6 * std::max(pitch, 1.0)));
  // Copying and halving, the common cases, keep to the source's grid.
  return static_cast<int>(pitch) + (pitch == 1 || pitch == 2 ? 0 : 2);
}

}  // namespace

Resampler::Resampler(const Sampling& sampling, int size, Curve curve)
    : taps(std::min(taps_at(sampling.pitch, curve != nullptr), size)),
      firsts(sampling.count),
      weights(static_cast<std::size_t>(sampling.count) * taps) {
  const double stretch = std::max(sampling.pitch, 1.0);
  const double reach = curve != nullptr ? 3 * stretch - 0.5 : sampling.pitch / 2;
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
    if (curve != nullptr) {
      for (int j = lowest; j < lowest + taps_at(sampling.pitch, true); ++j)
        add(j, curve((j + 0.5 - centre) / stretch));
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

}  // namespace pyfic

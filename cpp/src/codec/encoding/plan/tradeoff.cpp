#include "codec/encoding/plan/tradeoff.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic::codec {

Tradeoff Tradeoff::at(double lambda) {
  constexpr double kBitsPerStep = 9;  // What an error of one step costs; tuned.
  const double step = std::sqrt(kBitsPerStep * lambda) * (1 << kMeanShift);
  int exponent = 0;
  const double mantissa = std::frexp(step / Steps::kPerOctave, &exponent);
  const auto index =
      static_cast<int>(std::lround((exponent - 2 + 2 * mantissa) * Steps::kPerOctave));
  return {std::clamp(index, 0, Steps::kIndexCount - 1), static_cast<float>(lambda)};
}

Tradeoff::Scales Tradeoff::scales() const {
  const Steps steps(step_index);
  Scales result{};
  for (int area_log = 0; area_log <= 2 * kMaxLog; ++area_log) {
    const auto area = static_cast<float>(1 << area_log);
    const auto in_means = static_cast<float>(steps[area_log]);
    const float step = in_means / (1 << kMeanShift);
    result[area_log] = {1 / (area * step), 1 / in_means, area * step * step / lambda};
  }
  return result;
}

}  // namespace pyfic::codec

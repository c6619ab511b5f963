#include "codec/plan/tradeoff.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic::codec {

Tradeoff Tradeoff::at(double lambda) {
  const double step = std::sqrt(8 * lambda) * (1 << kMeanShift);
  int exponent = 0;
  const double mantissa = std::frexp(step / Steps::kPerOctave, &exponent);
  const auto index =
      static_cast<int>(std::lround((exponent - 2 + 2 * mantissa) * Steps::kPerOctave));
  return {std::clamp(index, 0, Steps::kIndexCount - 1), static_cast<float>(lambda)};
}

}  // namespace pyfic::codec

#include "codec/encoding/costs/tradeoff.hpp"

#include <algorithm>
#include <cmath>

namespace pyfic::codec {

Tradeoff Tradeoff::at(double lambda, const Profile& profile, const Shades& shades) {
  // What an error of one step costs; tuned. The eye would rather have detail coarse than lose it.
  const double bits_per_step = profile.offsets == Profile::Knots{} ? 9 : 15;
  const double step = std::sqrt(bits_per_step * lambda) * (1 << kMeanShift);
  int exponent = 0;
  const double mantissa = std::frexp(step / Steps::kPerOctave, &exponent);
  const auto index =
      static_cast<int>(std::lround((exponent - 2 + 2 * mantissa) * Steps::kPerOctave));
  return {std::clamp(index, 0, Steps::kIndexCount - 1), static_cast<float>(lambda), profile,
          &shades};
}

float Tradeoff::weight(int level, int shade) const {
  const auto factor = static_cast<float>(
      scaled_step(1 << 16, profile.offset(level) + profile.shading(level, shade)));
  return 0x1p32F / (factor * factor);
}

CutScales::CutScales(const Tradeoff& tradeoff) {
  const Steps plain(tradeoff.step_index);
  const StepTable table(tradeoff.step_index, tradeoff.profile);
  for (int shape = 0; shape < kShapes; ++shape) {
    const int area_log = shape / (kMaxLog + 1) + shape % (kMaxLog + 1);
    const auto area = static_cast<float>(1 << area_log);
    const auto error_of = [&](int step) {
      const float in_samples = static_cast<float>(step) / (1 << kMeanShift);
      return area * in_samples * in_samples / tradeoff.lambda;
    };
    for (int shade = 0; shade < kShades; ++shade) {
      for (const int axis : {kY, kX}) {
        const int step = table.of_shade(shade)[shape].by_axis[axis];
        const float inverse = 1 / static_cast<float>(step);
        scales_[shade][shape][axis] = {inverse * (1 << kMeanShift) / area, inverse,
                                       error_of(plain[area_log]), error_of(step)};
      }
    }
  }
}

}  // namespace pyfic::codec

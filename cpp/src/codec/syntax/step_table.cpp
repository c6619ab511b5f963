#include "codec/syntax/step_table.hpp"

namespace pyfic::codec {
namespace {

constexpr int kMostExponent = 5 * 32;
constexpr int kMostStep = 1 << 22;

/// 2^(i / 32), in units of 2^-16.
constexpr auto kRoots = [] {
  std::array<std::int64_t, 32> roots{1 << 16};
  for (std::size_t i = 1; i < roots.size(); ++i) roots[i] = roots[i - 1] * 66971 >> 16;
  return roots;
}();

}  // namespace

int scaled_step(int step, int exponent) {
  exponent = std::clamp(exponent, -kMostExponent, kMostExponent);
  return static_cast<int>(std::clamp<std::int64_t>(
      step * kRoots[exponent & 31] >> (16 - (exponent >> 5)), 2, kMostStep));
}

StepTable::StepTable(int index, const Profile& profile) {
  const Steps plain(index);
  const bool is_shaded = profile.strengths != Profile::Knots{};
  for (int shade = 0; shade < kShades; ++shade) {
    if (shade > 0 && !is_shaded) {
      steps_[shade] = steps_[0];
      continue;
    }
    for (int shape = 0; shape < kShapes; ++shape) {
      const Pair log{shape / (kMaxLog + 1), shape % (kMaxLog + 1)};
      const int area_log = log[kY] + log[kX];
      const int shading = profile.shading(area_log, shade);
      const int judged = scaled_step(plain[area_log], profile.offset(area_log) + shading);
      const auto step = [&](int level) {
        return level == area_log ? judged
                                 : scaled_step(plain[area_log], profile.offset(level) + shading);
      };
      steps_[shade][shape] = {judged, {step(level_of(log, kY)), step(level_of(log, kX))}};
    }
  }
}

}  // namespace pyfic::codec

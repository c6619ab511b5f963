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
  for (int frequency = 1; frequency < kFrequencies; ++frequency) {
    // Each knot is an octave below the last. The bits of a float are a logarithm, here in 32nds.
    const int below = std::clamp((std::bit_cast<int>(90.0F) >> 18) -
                                     (std::bit_cast<int>(static_cast<float>(frequency)) >> 18),
                                 0, 32 * kMaxLog - 1);
    const int* knots = &profile.offsets[below / 32];
    term_factors_[frequency] =
        scaled_step(1 << 12, (knots[0] * (32 - below % 32) + knots[1] * (below % 32)) >> 3);
  }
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
      const int of_node = scaled_step(plain[area_log], profile.offset(area_log) + shading);
      const auto step = [&](int level) {
        return level == area_log ? of_node
                                 : scaled_step(plain[area_log], profile.offset(level) + shading);
      };
      steps_[shade][shape] = {of_node,
                              {step(level_of(log, kY)), step(level_of(log, kX))},
                              scaled_step(plain[area_log], shading)};
    }
  }
}

}  // namespace pyfic::codec

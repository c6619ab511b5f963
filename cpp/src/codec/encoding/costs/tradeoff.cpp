#include "codec/encoding/costs/tradeoff.hpp"

namespace pyfic::codec {
namespace {

/// One step serves all of a plane's roots. A step that is too fine costs a root little, since its
/// own lambda still decides what is coded. So the step leans towards the most emphasized root.
float emphasis_of_step(const std::vector<float>& emphases) {
  // How far the step may fall short of that root's emphasis; tuned.
  constexpr float kMostShortfall = 3;
  if (emphases.empty()) return 1;
  const auto [least, most] = std::ranges::minmax(emphases);
  return std::max(most / kMostShortfall, least);
}

}  // namespace

Tradeoff Tradeoff::at(double lambda, const Profile& profile, const Shades& shades,
                      std::vector<float> emphases) {
  // What an error of one step costs; tuned. The eye would rather have detail coarse than lose it.
  const double bits_per_step = profile.offsets == Profile::Knots{} ? 9 : 17;
  const double step =
      std::sqrt(bits_per_step * lambda / emphasis_of_step(emphases)) * (1 << kMeanShift);
  int exponent = 0;
  const double mantissa = std::frexp(step / Steps::kPerOctave, &exponent);
  const auto index =
      static_cast<int>(std::lround((exponent - 2 + 2 * mantissa) * Steps::kPerOctave));
  return {std::clamp(index, 0, Steps::kIndexCount - 1), static_cast<float>(lambda), profile,
          &shades, std::move(emphases)};
}

float Tradeoff::weight(int level, int shade) const {
  const auto factor = static_cast<float>(
      scaled_step(1 << 16, profile.offset(level) + profile.shading(level, shade)));
  return 0x1p32F / (factor * factor);
}

CutScales::CutScales(const Tradeoff& tradeoff) {
  // Amplitudes are in quarters of a sample, which a finer step would not notice.
  constexpr int kLeastTermStep = 128;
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
                                       error_of(plain[area_log])};
      }
    }
    const Block leaf{{}, {shape / (kMaxLog + 1), shape % (kMaxLog + 1)}};
    const int step = table.of_shade(kPlainShade)[shape].of_terms;
    const Tools& tools = tradeoff.tools;
    if (!tools.terms || !leaf.may_be_mapped() || step < kLeastTermStep ||
        area_log < tools.least_term_area ||
        std::abs(leaf.log[kY] - leaf.log[kX]) > tools.term_aspect)
      continue;
    for (int v = 0; v < leaf.side(kX); ++v) {
      for (int y = 0; y < kRootSide; ++y) {
        const int u = y % leaf.side(kY);
        const float norm = u == 0 && v == 0   ? 0
                           : u == 0 || v == 0 ? std::numbers::sqrt2_v<float>
                                              : 2;
        const int own = table.term_step(step, std::max(frequency_of(leaf.log, u, v), 1));
        terms_[shape].push_back(norm * (1 << kMeanShift) / (area * static_cast<float>(own)));
      }
    }
  }
}

}  // namespace pyfic::codec
